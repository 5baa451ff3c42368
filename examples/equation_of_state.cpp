// An equation of state as a simulation uses one: a table of several quantities over density, temperature and
// composition, the speed of sound from its derivatives, and the temperature from the energy.
#include <batten/batten.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <limits>
#include <vector>

namespace {

/// Ionised hydrogen and helium with radiation, in CGS units. `hydrogen` is that element's share of the mass.
struct gas {
  double density, temperature, hydrogen;

  double of_particles() const { return 8.314e7 * (1.25 * hydrogen + 0.75) * density * temperature; }
  double of_light() const { return 7.566e-15 / 3 * std::pow(temperature, 4); }
  double pressure() const { return of_particles() + of_light(); }
  double energy() const { return (1.5 * of_particles() + 3 * of_light()) / density; }

  /// From Chandrasekhar's first adiabatic exponent.
  double sound_speed() const {
    const double beta = of_particles() / pressure();
    const double gamma = beta + (4 - 3 * beta) * (4 - 3 * beta) / (1.5 * beta + 12 * (1 - beta));
    return std::sqrt(gamma * pressure() / density);
  }
};

}  // namespace

int main() {
  const std::vector<double> ln_density = batten::linspace(-12.0, 4.0, 65);
  const std::vector<double> ln_temperature = batten::linspace(11.0, 18.0, 85);
  const std::vector<double> hydrogen = batten::linspace(0.0, 1.0, 9);

  // The table as another code might hold it: one array for each quantity, with two ghost cells on every side.
  const std::vector columns{&gas::pressure, &gas::energy, &gas::of_light};
  constexpr std::size_t pressure = 0, energy = 1, ghosts = 2;
  const std::size_t row = hydrogen.size() + 2 * ghosts;
  const std::size_t plane = row * (ln_temperature.size() + 2 * ghosts);
  const std::size_t block = plane * (ln_density.size() + 2 * ghosts);
  std::vector<double> table(block * columns.size(), std::numeric_limits<double>::quiet_NaN());
  double* const first = &table[ghosts * (plane + row + 1)];
  for (std::size_t i = 0; i < ln_density.size(); ++i) {
    for (std::size_t j = 0; j < ln_temperature.size(); ++j) {
      for (std::size_t k = 0; k < hydrogen.size(); ++k) {
        const gas node{std::exp(ln_density[i]), std::exp(ln_temperature[j]), hydrogen[k]};
        for (std::size_t f = 0; f < columns.size(); ++f) {
          first[i * plane + j * row + k + f * block] = std::log((node.*columns[f])());
        }
      }
    }
  }
  const batten::field_grid state(batten::axes(ln_density, ln_temperature, hydrogen),
                                 batten::strided(first, {plane, row, 1, block}), columns.size(),
                                 batten::method::cubic_spline(batten::ends::not_a_knot));

  // Each cell of the simulation knows its density, its energy, and the temperature that it had a step ago.
  const std::size_t count = state.fields();
  std::vector<double> logs(count), slopes(3 * count);
  double temperature_error = 0;
  double speed_error = 0;
  for (const double depth : batten::linspace(0.0, 1.0, 1000)) {
    const gas truth{std::exp(-11 + 14 * depth), std::exp(14.5 + 3 * std::sin(9 * depth)), 0.7 - 0.5 * depth};
    std::array p{std::log(truth.density), std::log(1.1 * truth.temperature), truth.hydrogen};
    p[1] = state.solve_along(1, p, std::log(truth.energy()), energy);
    state.value_and_gradient(p, logs, slopes);

    // Along an adiabat, the energy rises by the pressure over the density for each unit of ln density.
    const double work = std::exp(logs[pressure] - logs[energy]) / truth.density;
    const double heating = (work - slopes[energy]) / slopes[count + energy];
    const double gamma = slopes[pressure] + slopes[count + pressure] * heating;
    const double speed = std::sqrt(gamma * std::exp(logs[pressure]) / truth.density);
    temperature_error = std::max(temperature_error, std::abs(std::exp(p[1]) / truth.temperature - 1));
    speed_error = std::max(speed_error, std::abs(speed / truth.sound_speed() - 1));
  }
  std::printf("%zu quantities\nworst relative error: temperature %.0e, speed of sound %.0e\n", count, temperature_error,
              speed_error);
}
