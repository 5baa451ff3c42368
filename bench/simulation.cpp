// The inner loop of a simulation: derivatives, fields, inverses, and calls of every kind on even axes.
#include "grid_tables.hpp"

namespace bench::of_simulations {
namespace {

const auto linear = [](const auto& t) { return batten::grid(t.x, t.z); };
const auto cubic = [](const auto& t) { return batten::grid(t.x, t.z, batten::method::cubic_spline()); };

template <std::size_t N>
void add_derivatives(const std::string& name, std::size_t side) {
  using point = std::array<double, N>;
  const auto make = even_table<N>(side);
  const auto gradients = [](const auto& g, const point_list<N>& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k) out[k] = g.value_and_gradient(q[k]).gradient[0];
  };
  const auto hessians = [](const auto& g, const point_list<N>& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k) out[k] = g.value_and_hessian(q[k]).hessian[0][1];
  };
  const auto slopes = std::make_shared<std::vector<point>>();
  const auto bends = std::make_shared<std::vector<std::array<point, N>>>();
  const auto all_gradients = [slopes](const auto& g, const point_list<N>& q, numbers& out) {
    slopes->resize(q.size());
    g.value_and_gradient(q, out, *slopes);
  };
  const auto all_hessians = [slopes, bends](const auto& g, const point_list<N>& q, numbers& out) {
    slopes->resize(q.size());
    bends->resize(q.size());
    g.value_and_hessian(q, out, *slopes, *bends);
  };
  const auto each_gradient = [slopes](const auto& g, const point_list<N>& q, numbers& out) {
    slopes->resize(q.size());
    for (std::size_t k = 0; k < q.size(); ++k) {
      const auto found = g.value_and_gradient(q[k]);
      out[k] = found.value;
      (*slopes)[k] = found.gradient;
    }
  };
  const auto each_hessian = [slopes, bends](const auto& g, const point_list<N>& q, numbers& out) {
    slopes->resize(q.size());
    bends->resize(q.size());
    for (std::size_t k = 0; k < q.size(); ++k) {
      const auto found = g.value_and_hessian(q[k]);
      out[k] = found.value;
      (*slopes)[k] = found.gradient;
      (*bends)[k] = found.hessian;
    }
  };
  const entrant value = yardstick("the value alone", point_calls("", make, cubic));
  const entrant gradient = answers("batten", make, cubic, gradients);
  const entrant hessian = answers("batten", make, cubic, hessians);
  add({"value_and_gradient, " + name, query_count, 0, {gradient, value}});
  add({"value_and_hessian, " + name, query_count, 0, {hessian, value}});
  add({"value_and_gradient, batch, " + name,
       query_count,
       1.1,
       {answers("batten", make, cubic, all_gradients), answers("single calls", make, cubic, each_gradient)}});
  add({"value_and_hessian, batch, " + name,
       query_count,
       1.1,
       {answers("batten", make, cubic, all_hessians), answers("single calls", make, cubic, each_hessian)}});
}

void add_fields() {
  constexpr std::size_t fields = 32;
  constexpr std::size_t count = 8192;
  using many = std::array<double, fields>;
  const auto make = [] { return table_on<3>([](unsigned a) { return batten::linspace(-1.0, 2.3 + a, 24); }, count); };
  const auto all_values = [](const table<3>& t) { return uniform(-1, 1, t.z.size() * fields, 4); };
  const auto at_run_time = [=](const table<3>& t) {
    return std::pair(batten::field_grid(t.x, all_values(t), fields, batten::method::cubic_spline()),
                     numbers(count * fields));
  };
  const auto in_arrays = [=](const table<3>& t) {
    const numbers flat = all_values(t);
    std::vector<many> z(t.z.size());
    for (std::size_t k = 0; k < flat.size(); ++k) z[k / fields][k % fields] = flat[k];
    return std::pair(batten::grid(t.x, z, batten::method::cubic_spline()), std::vector<many>(count));
  };
  const auto together = [](auto& f, const point_list<3>& q, numbers& /*out*/) { f.first.evaluate(q, f.second); };
  const auto repeatedly = [](const auto& g, const point_list<3>& q, numbers& out) {
    for (std::size_t k = 0; k < fields; ++k) g.evaluate(q, out);
  };
  const entrant apart = yardstick("32 batches of one grid", answers("", make, cubic, repeatedly));
  add({"field_grid, 32 fields, tricubic 24³, batch",
       count,
       1.1,
       {answers("batten", make, at_run_time, together), apart}});
  add({"arrays of 32, tricubic 24³, batch", count, 1.1, {answers("batten", make, in_arrays, together), apart}});
}

void add_solving() {
  // The table rises along the middle axis, and each guess is up to one gap off.
  const auto rising = [] {
    table<3> t = even_table<3>(64)();
    for (std::size_t k = 0; k < t.z.size(); ++k)
      t.z[k] = std::exp(t.x[1][k / 64 % 64]) * (2 + std::sin(t.x[0][k / 4096] + t.x[2][k % 64]));
    return t;
  };
  struct problem {
    batten::grid<3> g;
    numbers levels, misses;
  };
  const auto build = [](const table<3>& t) {
    const double gap = t.x[1][1] - t.x[1][0];
    return problem{cubic(t), cubic(t).evaluate(t.q), uniform(-gap, gap, t.q.size(), 5)};
  };
  const auto solve = [](const problem& p, const point_list<3>& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k)
      out[k] = p.g.solve_along(1, {q[k][0], q[k][1] + p.misses[k], q[k][2]}, p.levels[k]);
  };
  add({"solve_along, tricubic 64³, from a guess within one cell",
       query_count,
       0.25,
       {answers("batten", rising, build, solve), yardstick("one value", point_calls("", rising, cubic))}});
}

[[gnu::noinline]] double by_array(const batten::grid<2>& g, std::array<double, 2> p) { return g(p); }
[[gnu::noinline]] double by_numbers(const batten::grid<2>& g, double x, double y) { return g(x, y); }

void add_calls() {
  const auto square = even_table<2>(256);
  const auto beyond = [square] {
    table<2> t = square();
    for (auto& p : t.q) p[0] += p[1] < 1 ? -4 : 4;
    return t;
  };
  const auto held = [](const table<2>& t) { return batten::grid(t.x, t.z, batten::outside::hold); };
  add({"one call outside, bilinear, hold",
       query_count,
       0.5,
       {point_calls("batten", beyond, held), yardstick("inside", point_calls("", square, held))}});

  const auto six = [] {
    return table_on<6>([](unsigned a) { return batten::linspace(-1.0, 2.3 + a, 8); }, query_count);
  };
  add({"one call, linear, 8⁶",
       query_count,
       0.6,
       {point_calls("batten", six, linear), point_batch(six, linear, "its batch")}});
  const auto monotone = [](const table<2>& t) { return batten::grid(t.x, t.z, batten::method::pchip()); };
  add({"one call, PCHIP, 256²",
       query_count,
       0.3,
       {point_calls("batten", square, monotone), point_batch(square, monotone, "its batch")}});

  const auto arrays = [](const batten::grid<2>& g, const point_list<2>& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k) out[k] = by_array(g, q[k]);
  };
  const auto pairs = [](const batten::grid<2>& g, const point_list<2>& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k) out[k] = by_numbers(g, q[k][0], q[k][1]);
  };
  add({"one call, bilinear, of a std::array by value",
       query_count,
       0.85,
       {answers("batten", square, linear, arrays), answers("two doubles", square, linear, pairs)}});
}

/// A view refers to its owner, so the two go together.
template <std::size_t N, class Build>
void add_view(const std::string& name, std::size_t side, const Build& build) {
  const auto make = even_table<N>(side);
  const auto with_view = [=](const table<N>& t) {
    const auto owner = std::make_shared<const batten::grid<N>>(build(t));
    return std::pair(owner, owner->view());
  };
  const auto by_view = [](const auto& both, const point_list<N>& q, numbers& out) {
    for (std::size_t k = 0; k < q.size(); ++k) out[k] = both.second(q[k]);
  };
  add({"one call of a view, " + name,
       query_count,
       0.9,
       {answers("batten", make, with_view, by_view), point_calls("its owner", make, build)}});
}

void add_named_methods() {
  namespace method = batten::method;
  const auto make = even_table<3>(64);
  const auto named = [](const table<3>& t) {
    return batten::grid(t.x, t.z,
                        std::vector{method::named("linear"), method::named("cubic"), method::named("catmull_rom")});
  };
  const auto typed = [](const table<3>& t) {
    return batten::grid(t.x, t.z, batten::per_axis(method::linear(), method::cubic_spline(), method::catmull_rom()));
  };
  add({"one call, a mix of any_method, 64³",
       query_count,
       0.9,
       {point_calls("batten", make, named), point_calls("the same by type", make, typed)}});
  add({"batch, a mix of any_method, 64³",
       query_count,
       0.9,
       {point_batch(make, named), point_batch(make, typed, "the same by type")}});
}

const suite simulations([] {
  add_derivatives<2>("bicubic 256²", 256);
  add_derivatives<3>("tricubic 64³", 64);
  add_fields();
  add_solving();
  add_calls();
  add_view<2>("bilinear 256²", 256, linear);
  add_view<2>("bicubic 256²", 256, cubic);
  add_view<3>("tricubic 64³", 64, cubic);
  add_named_methods();
});

}  // namespace
}  // namespace bench::of_simulations
