// Programs that must not compile, each chosen by a macro.
#include <batten/batten.hpp>

int main() {}
