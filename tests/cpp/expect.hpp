// What the C++ tests share.

#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

#define EXPECT(...) ((__VA_ARGS__) ? void() : (std::printf("%s:%d: %s\n", __FILE__, __LINE__, #__VA_ARGS__), std::exit(1)))

// Even points on the unit sphere, whose mesh has 2 * count - 4 faces.
inline std::vector<std::array<double, 3>> sphere(int count) {
    std::vector<std::array<double, 3>> points;
    for (int i = 0; i < count; i++) {
        double z = 1 - (2.0 * i + 1) / count, radius = std::sqrt(1 - z * z), angle = 2.399963229728653 * i;
        points.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
    }
    return points;
}
