// What orbits, densities and series of files choose for themselves, held through a film or across a sheet.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/geometry/steady_hull.hpp"

namespace filigree {

/// Each picture would choose its own radius and range of colours, and a film of them would flicker.
///
/// What is held for a series of files is rounded, so that a small change to one file does not alter the frames
/// of the others.
class HeldLook {
public:
    /// These two throw an InputError if the files of a series are not all coloured by one column.
    void add(const Description& scene, const std::vector<PlacedObject>& all_placed);
    void add(const HeldLook& other);

    /// Gives a scene's objects the radius and the colours of all the pictures. `size` is that of their extent.
    void apply(Description& scene, double size) const;

    /// The extent of the series of files, over all the pictures and at the radius that is held.
    Extent series_extent() const;
    /// A text that is equal where the same is held for the series of files. It is empty if there are none.
    std::string series_record() const;

    /// If the pictures have a density: the first, the middle and the last of them, from which its scale is
    /// chosen.
    std::shared_ptr<const std::vector<Description>> moments;
    void choose_moments(int count, const std::function<Description(int)>& scene_at);

private:
    /// What one object has chosen in the pictures so far.
    struct Choices {
        int pictures = 0;
        std::vector<double> radii = {};  // In the units of the key.
        std::optional<FieldSummary> field = {};

        // The rest is for a series.
        std::optional<SteadyHull> hull = {};
        std::string file = {};       // One that has the `field`.
        bool has_own_range = false;  // Whether `color_range` is set, so that the extremes do not matter.
        /// The object's scale, if its radius is automatic and the hull is therefore that of its rows' centres.
        double padding_scale = 0;
        double arrow_length = infinity;

        std::optional<double> series_radius() const;
        std::optional<double> series_length() const;
        Extent extent() const { return hull->extent(padding_scale * series_radius().value_or(0)); }
    };

    static Choices choices_of(const Object& object, const PlacedObject& placed);
    void add(const std::string& name, const Choices& more);

    std::map<std::string, Choices> objects_;  // By the objects' names.
};

}  // namespace filigree
