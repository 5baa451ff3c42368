// Each promised header, alone. A macro picks one: see headers.txt, whose lines give a path and an expression.
#if defined(HEADER)
#include HEADER

int main() {
  using namespace batten;
  static_cast<void>(USE);
}
#endif
