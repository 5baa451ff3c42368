// interpolate, time_buffer and rotations.
#include "source.hpp"

#include <map>

namespace {

any_method local_method(source& in) {
  const char* const names[] = {"nearest", "previous", "next", "linear", "catmull_rom", "pchip", "akima"};
  return method::named(names[in.below(7)]);
}

void one_shot(source& in) {
  const numbers x = in.knots(12);
  const numbers y = in.list(x.size());
  if (x.empty()) return;
  const any_method chosen = local_method(in);
  const numbers found = interpolate(x, y, {in.query(x), x.back(), in.query(x), x[0]}, chosen, in.rule());
  EXPECT(same_bits(found[1], y.back()) && same_bits(found[3], y[0]));
}

void stream(source& in) {
  time_buffer<> buffer(1 + in.below(9), local_method(in), outside::linear);
  std::map<double, double> held;
  for (unsigned k = in.below(30); k > 0; --k) {
    const double t = in.number(), value = in.number();
    allowing_errors([&] {
      const bool kept = buffer.push(t, value);
      held[t] = value;
      if (held.size() > buffer.capacity()) held.erase(held.begin());
      EXPECT(kept == held.contains(t));
      static_cast<void>(buffer(in.number()) + buffer.derivative(in.number()));
      for (const auto& [time, sample] : held) EXPECT(same_bits(buffer(time), sample));
    });
    EXPECT(buffer.size() == held.size());
  }
}

void rotations(source& in) {
  const numbers t = in.knots(9);
  std::vector<quaternion<double>> q(t.size());
  for (auto& one : q) one = {in.number(), in.number(), in.number(), in.number()};
  const auto check = [&](const auto& f) {
    const double at = in.query(t);
    const auto [w, x, y, z] = f(at);
    EXPECT(std::isnan(at) ||
           std::abs(w * w + x * x + y * y + z * z - 1) < 1e-10);  // a spline rounds turns of up to 1e4
  };
  check(slerp(t, q, outside::hold));
  time_buffer<double, quaternion<double>> buffer(4, outside::hold);
  for (std::size_t i = 0; i < t.size(); ++i) buffer.push(t[i], q[i]);
  check(buffer);
  check(rotation_spline(t, q, outside::hold));
}

}  // namespace

FUZZ(in) {
  const unsigned which = in.below(3);
  which == 0 ? one_shot(in) : which == 1 ? stream(in) : rotations(in);
}
