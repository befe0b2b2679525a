// Meshes a host's own points where they lie, and carries their data over to the vertices.

#include <cmath>
#include <iostream>
#include <vector>

#include <isopeel.hpp>

struct Sample {
    float position[3];
    float temperature;
};

int main() try {
    // A saddle, sampled on a grid of 50 by 50.
    std::vector<Sample> samples;
    for (float x = -25; x < 25; x++) {
        for (float y = -25; y < 25; y++) samples.push_back({{x, y, x * y / 100}, 20 + std::abs(x)});
    }

    isopeel::Context context;
    isopeel::Options options;
    options.set_viewpoint(0, 0, 100);
    isopeel::Mesh mesh = isopeel::reconstruct(context, {samples[0].position, samples.size(), sizeof(Sample)}, options);

    std::vector<uint32_t> sources = mesh.sources().to_vector();
    std::vector<Sample> vertices(sources.size());
    mesh.vertices().copy_to(vertices[0].position, vertices.size(), sizeof(Sample));
    for (size_t i = 0; i < sources.size(); i++) vertices[i].temperature = samples[sources[i]].temperature;

    std::cout << mesh.faces().size() << " faces, with a rim of " << mesh.boundary_loops().at(0).size() << " edges\n";
} catch (const isopeel::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
