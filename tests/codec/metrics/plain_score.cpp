#include "tests/codec/metrics/plain_score.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace tessera::testing {
namespace {

struct Plane {
  template <typename Value>
  Plane(Size plane_size, const Value& value) : size(plane_size) {
    values.reserve(size.pixels());
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) values.push_back(value(x, y));
    }
  }

  // Zero outside.
  double operator()(int x, int y) const {
    return x < 0 || y < 0 || x >= size.width || y >= size.height ? 0 : values[y * size.width + x];
  }

  Size size;
  std::vector<double> values;
};

using Planes = std::array<Plane, 3>;

Planes linear_light(ImageView image) {
  const auto channel = [&](int c) {
    return Plane(image.size(), [&](int x, int y) {
      const double value = image.row(y)[x * image.channels + c % image.channels] / 255.0;
      return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    });
  };
  return {channel(0), channel(1), channel(2)};
}

Plane halved(const Plane& plane) {
  const auto [width, height] = plane.size;
  const auto at = [&](int x, int y) {
    return plane(std::min(x, plane.size.width - 1), std::min(y, plane.size.height - 1));
  };
  return {{(width + 1) / 2, (height + 1) / 2}, [&](int x, int y) {
            double sum = 0;
            for (int i = 0; i < 4; ++i) sum += at(2 * x + i % 2, 2 * y + i / 2);
            return sum / 4;
          }};
}

Plane opponent(const Planes& rgb, char name) {
  return {rgb[0].size, [&](int x, int y) {
            const auto cone = [&](double r, double g, double b) {
              const double mixed = r * rgb[0](x, y) + g * rgb[1](x, y) + b * rgb[2](x, y);
              return std::cbrt(mixed + 0.00379307) - std::cbrt(0.00379307);
            };
            const double l = cone(0.3, 0.622, 0.078);
            const double m = cone(0.23, 0.692, 0.078);
            if (name == 'X') return 7 * (l - m) + 0.42;
            if (name == 'Y') return (l + m) / 2 + 0.01;
            return cone(0.24342269, 0.20476744, 0.55180987) - (l + m) / 2 + 0.55;
          }};
}

Plane blurred(const Plane& plane) {
  const auto pass = [](const Plane& from, int across, int down) {
    return Plane(from.size, [&](int x, int y) {
      constexpr double kTaps[] = {0.2646211, 0.2129286, 0.1093354, 0.0360111, 0.0094144};
      double sum = 0;
      for (int i = -4; i <= 4; ++i) sum += kTaps[std::abs(i)] * from(x + i * across, y + i * down);
      return sum;
    });
  };
  return pass(pass(plane, 1, 0), 0, 1);
}

// The means of structure, ringing and blur, and then their 4-norms.
std::array<double, 6> error_norms(const Plane& a, const Plane& c) {
  const Plane mean_a = blurred(a);
  const Plane mean_c = blurred(c);
  const Plane products = blurred({a.size, [&](int x, int y) { return a(x, y) * c(x, y); }});
  const Plane squares =
      blurred({a.size, [&](int x, int y) { return a(x, y) * a(x, y) + c(x, y) * c(x, y); }});
  const auto count = static_cast<double>(a.values.size());
  std::array<double, 6> norms{};
  for (size_t i = 0; i < a.values.size(); ++i) {
    const double ma = mean_a.values[i];
    const double mc = mean_c.values[i];
    const double d = 1 - (1 - (ma - mc) * (ma - mc)) *
                             (2 * (products.values[i] - ma * mc) + 0.0009) /
                             (squares.values[i] - ma * ma - mc * mc + 0.0009);
    const double e = (1 + std::abs(c.values[i] - mc)) / (1 + std::abs(a.values[i] - ma)) - 1;
    const std::array maps = {std::max(d, 0.0), std::max(e, 0.0), std::max(-e, 0.0)};
    for (int map = 0; map < 3; ++map) {
      norms[map] += maps[map] / count;
      norms[3 + map] += maps[map] * maps[map] * maps[map] * maps[map] / count;
    }
  }
  for (int map = 3; map < 6; ++map) norms[map] = std::pow(norms[map], 0.25);
  return norms;
}

struct WeightRow {
  char plane;
  int scale;
  std::array<double, 6> weights;
};

constexpr WeightRow kWeightRows[] = {
    {'Y', 0, {0, 0, 0, 7.4669, 0, 17.4458}},
    {'X', 1, {0, 0, 0, 1.1042, 0, 0}},
    {'Y', 1, {0, 0, 0, 6.6837, 0, 1.0279}},
    {'X', 2, {0, 0, 0, 1.8422, 11.4412, 0}},
    {'Y', 2, {225.205, 0, 0, 19.2132, 0, 0}},
    {'X', 3, {0, 0, 0, 1.8788, 10.9491, 0}},
    {'Y', 3, {176.393, 0, 0, 24.433, 0.2852, 0}},
    {'B', 3, {0, 0, 0, 8.827, 23.1924, 0}},
    {'X', 4, {0, 0.9678, 0, 0, 0.9982, 0}},
    {'Y', 4, {0, 0, 0, 34.7791, 44.8356, 0}},
    {'B', 4, {95.108, 0.9864, 0.9834, 0, 171.267, 0.9808}},
};

}  // namespace

double plain_score(ImageView original, ImageView decoded) {
  Planes a = linear_light(original);
  Planes c = linear_light(decoded);
  double sum = 0;
  int scale = 0;
  for (const WeightRow& row : kWeightRows) {
    for (; scale < row.scale; ++scale) {
      for (Plane& plane : a) plane = halved(plane);
      for (Plane& plane : c) plane = halved(plane);
    }
    const auto norms = error_norms(opponent(a, row.plane), opponent(c, row.plane));
    for (size_t i = 0; i < norms.size(); ++i) sum += row.weights[i] * norms[i];
  }
  const double t = sum * 0.95623826;
  const double u = 2.32676564 * t - 0.02088452 * t * t + 0.000062484966 * t * t * t;
  return 100 - 10 * std::pow(u, 0.62763365);
}

}  // namespace tessera::testing
