// A thermistor's calibration in read-only memory. It needs no heap, no exceptions and no start-up code:
//
//   arm-none-eabi-g++ -std=c++20 -Os -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -fno-exceptions -fno-rtti
//     -ffunction-sections -Wl,--gc-sections --specs=nano.specs --specs=nosys.specs -Iinclude examples/sensor_table.cpp
#include <batten/batten.hpp>

#include <array>
#include <cstdio>

// Readings of a 12-bit converter across a 10 kΩ thermistor with B = 3950 K, in series with 10 kΩ.
constexpr batten::fixed_table thermistor(std::array<float, 8>{3997, 3741, 3157, 2048, 1081, 531, 267, 143},
                                         std::array<float, 8>{-40, -20, 0, 25, 50, 75, 100, 125},
                                         batten::method::pchip(), batten::outside::hold);

static_assert(thermistor(2048) == 25 && thermistor(4095) == -40);
static_assert(sizeof thermistor == 176);

float celsius(int reading) { return thermistor(reading); }

#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
volatile int converter;
volatile float display;

int main() {
  for (;;) display = celsius(converter);
}
#else
int main() {
  for (const int reading : {100, 1000, 2048, 3500}) std::printf("reading %d: %.1f C\n", reading, celsius(reading));
  return 0;
}
#endif
