// A control loop at 1 kHz needs a sensor's pose of 30 ms ago. The sensor runs at 100 Hz, its stamps jitter, and some of
// its messages are late or lost. Nothing in the loop allocates.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>

int main() {
  using namespace std::chrono_literals;
  batten::time_buffer<stories::stamp, std::array<double, 3>> position(64, batten::method::catmull_rom());
  batten::time_buffer<stories::stamp, batten::quaternion<double>> attitude(64);

  const std::vector<stories::pose_message> messages = stories::pose_messages();
  auto next = messages.begin();
  double worst_distance = 0, worst_angle = 0;
  for (stories::stamp now = stories::first_stamp; next != messages.end(); now += 1ms) {
    for (; next != messages.end() && next->arrival <= now; ++next) {
      position.push(next->taken, next->position);
      attitude.push(next->taken, next->attitude);
    }
    const stories::stamp then = now - 30ms;
    if (!position.covers(then)) continue;
    worst_distance = std::max(worst_distance, stories::position_error(then, position(then)));
    worst_angle = std::max(worst_angle, stories::attitude_error(then, attitude(then)));
  }
  std::printf("off by at most %.3f mm and %.2f mrad\n", 1e3 * worst_distance, 1e3 * worst_angle);
  return 0;
}
