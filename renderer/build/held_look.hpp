// What flows, maps and densities choose for themselves, held through a film or across a sheet.
#pragma once

#include "renderer/build/placed_object.hpp"

namespace filigree {

/// Each picture of an orbit would choose its own radius and range of colours, and a film of them would flicker.
class HeldLook {
public:
    void add(const Description& scene, const std::vector<PlacedObject>& all_placed);
    void add(const HeldLook& other);

    /// Gives a scene's orbits the radius and the range of all the pictures. `size` is that of their extent.
    void apply(Description& scene, double size) const;

    /// If the pictures have a density: the first, the middle and the last of them, from which its scale is
    /// chosen.
    std::shared_ptr<const std::vector<Description>> moments;
    void choose_moments(int count, const std::function<Description(int)>& scene_at);

private:
    struct Orbit {
        int pictures = 0;
        std::vector<double> radii = {};  // In the units of the key.
        std::optional<ValueSpan> extremes = {};
    };

    void add(const std::string& name, const Orbit& orbit);

    std::map<std::string, Orbit> orbits_;  // By the objects' names.
};

}  // namespace filigree
