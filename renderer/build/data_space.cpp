#include "renderer/build/data_space.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// The box around a box's image. Unlike `mapped`, it adds no rounding to a side of no thickness.
Box corners_mapped(const Affine& map, const Box& box) {
    Box image;
    for (int corner = 0; corner < 8; ++corner)
        image.extend(map * box.corner(static_cast<Box::CornerType>(corner)));
    return image;
}

/// A frame's axes are at right angles, so it can be inverted exactly however much they differ in length.
Affine inverse_frame(const Affine& frame) {
    Affine inverse;
    inverse.linear() =
        frame.linear().colwise().squaredNorm().cwiseInverse().asDiagonal() * frame.linear().transpose();
    inverse.translation() = -(inverse.linear() * frame.translation());
    return inverse;
}

Box cells_box(const Affine& to_data, const Extent& extent) {
    Box box;
    for (const Box& cell : extent.cells) box.extend(mapped(to_data, cell));
    return box;
}

Box rows_box_of(const Object& object, const PlacedObject& placed, const Affine& frame) {
    const Affine to_data = inverse_frame(frame);
    if (const std::optional<Box>& rows = placed.prototype->model.rows_box) {
        const Box own = corners_mapped(Affine(Eigen::Scaling(object.stretch().cwiseInverse().eval())), *rows);
        return object.transform().matrix() == frame.matrix()
                   ? own
                   : corners_mapped(to_data * object.transform(), own);
    }
    const Extent& extent = placed.uncut ? *placed.uncut : placed.extent;
    Box box = cells_box(to_data, extent), samples;
    for (const Vec3& sample : extent.flatness_samples) samples.extend(to_data * sample);
    for (int axis = 0; !samples.isEmpty() && axis < 3; ++axis) {
        if (samples.sizes()[axis] * frame.linear().col(axis).norm() < 1e-5 * extent.bounds.diagonal().norm())
            box.min()[axis] = box.max()[axis] = samples.center()[axis];
    }
    return box;
}

Box with_limits(Box box, const AxesSettings& axes) {
    for (int axis = 0; axis < 3; ++axis) {
        if (const auto& limits = axes.limits[axis])
            std::tie(box.min()[axis], box.max()[axis]) = std::tuple_cat(*limits);
    }
    return box;
}

/// The map of the world that gives `box`, in the data's values, the proportions `aspect`. It keeps the box's
/// centre and its volume, so that radii keep their size.
Affine aspect_stretch(const Affine& frame, const Box& box, const Vec3& aspect) {
    const Vec3 lengths = box.sizes().cwiseProduct(frame.linear().colwise().norm().transpose());
    const auto has_length = (lengths.array() > 0).eval();
    const Eigen::Array3d logs = has_length.select(aspect.cwiseQuotient(lengths).array().log(), 0);
    const Vec3 factors = has_length.select(
        (logs - logs.sum() / std::max<double>(static_cast<double>(has_length.count()), 1)).exp(), 1);
    const Mat3 turn = frame.linear().colwise().normalized();
    const Vec3 centre = frame * box.center();
    Affine stretch;
    stretch.linear() = turn * factors.asDiagonal() * turn.transpose();
    stretch.translation() = centre - stretch.linear() * centre;
    return stretch;
}

void apply_aspect(Description& scene, const Box& basis) {
    const AxesSettings& axes = *scene.axes;
    const Affine frame = data_frame(scene),
                 stretch = aspect_stretch(frame, with_limits(basis, axes), *axes.aspect);
    scene.data_frame = stretch * frame;
    for (Object& object : scene.objects) {
        if (object.is_backdrop()) continue;
        const bool is_followed = object.transform().matrix() == frame.matrix();
        const Mat3 turn = object.similarity().rotation, own = turn.transpose() * stretch.linear() * turn;
        if (!own.isDiagonal(1e-9)) {
            throw InputError(
                axes.origin.of("aspect"),
                fmt::format("axes.aspect cannot stretch {}, which is turned askew to the axes; turn all "
                            "objects alike, or by quarter turns",
                            object.origin.name));
        }
        object.scale = object.scale.cwiseProduct(own.diagonal());
        object.translate = stretch * object.translate;
        object.origin.keys.try_emplace("scale", Source{.rank = Source::guessed});
        if (is_followed) scene.data_frame = object.transform();
    }
    for (Cut& cut : scene.cuts) {
        cut.point = stretch * cut.point;
        cut.normal = stretch.linear().inverse().transpose() * cut.normal;
    }
}

void add_limit_cuts(Description& scene) {
    const Affine frame = data_frame(scene);
    for (int axis = 0; axis < 3; ++axis) {
        const auto& limits = scene.axes->limits[axis];
        for (int end = 0; limits && end < 2; ++end) {
            // The plane lies just outside, so that a face which lies exactly on the limit is kept.
            const double sign = 2 * end - 1, slack = 1e-4 * ((*limits)[1] - (*limits)[0]);
            scene.cuts.push_back({frame * (((*limits)[end] + sign * slack) * Vec3::Unit(axis)),
                                  sign * frame.linear().col(axis).stableNormalized(),
                                  {},
                                  {},
                                  scene.axes->origin,
                                  true});
        }
    }
}

}  // namespace

Affine data_frame(const Description& scene) {
    if (scene.data_frame) return *scene.data_frame;
    if (scene.axes && scene.axes->object) return scene.objects[*scene.axes->object].transform();
    std::optional<Affine> common;
    for (const Object& object : scene.objects) {
        if (object.is_backdrop()) continue;
        if (common && common->matrix() != object.transform().matrix()) return Affine::Identity();
        common = object.transform();
    }
    return common.value_or(Affine::Identity());
}

void SceneExtent::add(const SceneExtent& other) {
    Extent::add(other);
    data_box.extend(other.data_box);
    rows_box.extend(other.rows_box);
    if (!aspect_basis) aspect_basis = other.aspect_basis;
    held.add(other.held);
}

void SceneExtent::settle() {
    std::string record = held.series_record();
    if (record.empty()) return;
    Extent::add(held.series_extent());
    data_box = steady_box(data_box);
    rows_box = steady_box(rows_box);
    const auto note = [&](const Box& box) {
        for (const Vec3& corner : {box.min(), box.max()})
            record.append(reinterpret_cast<const char*>(corner.data()), sizeof(Vec3));
    };
    std::ranges::for_each(cells, note);
    std::ranges::for_each(std::array{data_box, rows_box, aspect_basis.value_or(Box())}, note);
    note(Box(plane_through(flatness_samples).value_or(Vec3::Zero())));
    series_digest = fmt::format("{:016x}", digest(record));
}

SceneExtent scene_extent(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         bool one_of_many) {
    const bool holds_series = one_of_many && scene.has_file_series();
    SceneExtent extent;
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        if (!holds_series || !scene.objects[i].files) extent.Extent::add(all_placed[i].extent);
    }
    if (one_of_many) extent.held.add(scene, all_placed);
    if (!scene.axes && !scene.is_portrait()) return extent;
    const Affine frame = data_frame(scene);
    extent.data_box = cells_box(inverse_frame(frame), extent);
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        if (scene.objects[i].is_backdrop()) continue;
        const Box rows = rows_box_of(scene.objects[i], all_placed[i], frame);
        extent.rows_box.extend(rows);
        if (!holds_series || !scene.objects[i].files) continue;
        const bool is_lone = all_placed[i].prototype->model.radius_choice == RadiusChoice::arbitrary;
        extent.data_box.extend(is_lone ? rows : cells_box(inverse_frame(frame), all_placed[i].extent));
    }
    if (!holds_series) add_axes_box(scene, extent);
    return extent;
}

Box axes_box(const Description& scene, const SceneExtent& extent) {
    const AxesSettings& axes = *scene.axes;
    const Vec3 units = data_frame(scene).linear().colwise().norm();
    Box box = extent.data_box.isEmpty() ? extent.rows_box : extent.data_box;
    box = {box.min() - 0.02 * box.sizes(), box.max() + 0.02 * box.sizes()};
    const double diagonal = box.sizes().cwiseProduct(units).norm();
    for (int axis = 2; axis >= 0; --axis) {
        if (extent.rows_box.sizes()[axis] * units[axis] > 1e-9 * diagonal || axes.limits[axis]) continue;
        // Data on a line is flat in two directions, but keeps two axes.
        const bool is_second = (box.sizes().tail(2 - axis).array() == 0).any();
        const double half = is_second ? std::max(box.sizes()[axis], 0.1 * diagonal / units[axis]) / 2 : 0;
        box.min()[axis] = extent.rows_box.center()[axis] - half;
        box.max()[axis] = extent.rows_box.center()[axis] + half;
    }
    box = with_limits(box, axes);
    if (!axes.aspect || std::ranges::any_of(axes.limits, &AxesSettings::Limits::has_value)) return box;
    // The radii add the same to each side, which would spoil the proportions a little.
    const Vec3 per_unit = axes.aspect->cwiseQuotient(units);
    const Vec3 half =
        (box.sizes().array() > 0).select(box.sizes().cwiseQuotient(per_unit).maxCoeff() * per_unit / 2, 0);
    return {box.center() - half, box.center() + half};
}

void add_axes_box(const Description& scene, SceneExtent& extent) {
    if (!scene.has_box() || extent.rows_box.isEmpty()) return;
    const Box box = axes_box(scene, extent);
    const Affine frame = data_frame(scene);
    for (int k = 0; k < 8; ++k) {
        const Vec3 corner = frame * box.corner(static_cast<Box::CornerType>(k));
        extent.bounds.extend(corner);
        extent.cells.emplace_back(corner);
        extent.outermost.emplace_back(corner, 0);
    }
}

std::optional<Vec3> portrait_stretch(const Description& scene, const std::optional<Box>& aspect_basis) {
    if (!aspect_basis || aspect_basis->isEmpty() || !scene.may_stretch()) return std::nullopt;
    const Vec3 sizes = (scene.axes ? with_limits(*aspect_basis, *scene.axes) : *aspect_basis).sizes();
    // A side that is only what rounding or a dying transient has left does not count.
    const Eigen::Array3d reach = aspect_basis->min().cwiseAbs().cwiseMax(aspect_basis->max().cwiseAbs());
    const bool has_mixed_units = std::ranges::any_of(scene.objects, &Object::has_mixed_units);
    const auto is_side =
        (sizes.array() > (1e-9 * reach).max(has_mixed_units ? 0 : 1e-9 * sizes.maxCoeff())).eval();
    const double longest = sizes.maxCoeff(), shortest = is_side.select(sizes, infinity).minCoeff();
    const bool is_flat = is_side.count() == 2;
    if (is_side.count() < 2 || (!has_mixed_units && longest < (is_flat ? 2.5 : 4) * shortest))
        return std::nullopt;
    const std::array<int, 2> picture = scene.proportions.value_or(scene.image.size);
    Vec3 wanted = Vec3::Ones();
    if (is_flat) wanted[is_side.x() ? 0 : 1] = std::clamp(1.0 * picture[0] / picture[1], 0.25, 4.0);
    // The factors are rounded, so that they can be typed as the objects' `scale`.
    Vec3 factors = Vec3::Ones();
    const int first = is_side.x() ? 0 : 1;
    for (int axis = 0; axis < 3; ++axis) {
        if (is_side[axis])
            factors[axis] =
                *parse_number(fmt::format("{:.3g}", wanted[axis] / sizes[axis] * sizes[first] / wanted[first]));
    }
    return factors;
}

Description arranged(const Description& scene, const SceneExtent& extent) {
    Description result = arranged(scene, extent.aspect_basis);
    extent.held.apply(result, extent.bounds.isEmpty() ? 0 : extent.bounds.diagonal().norm());
    return result;
}

Description arranged(Description scene, const std::optional<Box>& aspect_basis) {
    if (const std::optional<Vec3> stretch = portrait_stretch(scene, aspect_basis)) {
        for (Object& object : scene.objects) {
            if (!object.is_backdrop()) object.scale = *stretch;
        }
    }
    if (!scene.axes) return scene;
    if (scene.axes->aspect && aspect_basis) apply_aspect(scene, *aspect_basis);
    add_limit_cuts(scene);
    return scene;
}

bool drop_idle_limits(Description& scene, const std::vector<PlacedObject>& all_placed) {
    const auto is_idle = [&](const Cut& cut) {
        const Plane plane = cut.plane();
        return cut.is_limit && std::ranges::none_of(all_placed, [&](const PlacedObject& placed) {
                   const Box box = placed.uncut ? placed.uncut->bounds : placed.extent.bounds;
                   return !box.isEmpty() &&
                          plane.height(box.center()) + plane.normal.cwiseAbs().dot(box.sizes()) / 2 > 0;
               });
    };
    return std::erase_if(scene.cuts, is_idle) > 0;
}

void check_limits(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    if (std::ranges::none_of(scene.cuts, &Cut::is_limit)) return;
    const Box limits = with_limits({Vec3::Constant(-infinity), Vec3::Constant(infinity)}, *scene.axes);
    const Affine to_data = inverse_frame(data_frame(scene));
    Box whole;
    for (const PlacedObject& placed : all_placed) {
        if (!placed.uncut) continue;
        whole.extend(cells_box(to_data, *placed.uncut));
        // The cells hold all of beads and yarn but their outliers, and only the corners of a face.
        const Cost& cost = placed.prototype->model.cost;
        const bool in_cells = cost.primitive == Primitive::points || cost.primitive == Primitive::segments;
        const auto is_held = [&](const Box& cell) { return limits.intersects(mapped(to_data, cell)); };
        const bool holds_outliers = is_held(placed.uncut->bounds) && !is_held(placed.uncut->core());
        if (in_cells ? holds_outliers || std::ranges::any_of(placed.uncut->cells, is_held)
                     : !placed.extent.cells.empty())
            return;
    }
    throw InputError(
        scene.axes->origin.of("limits"),
        fmt::format("axes.limits hold nothing: the data lies within [[{:.6g}, {:.6g}], [{:.6g}, {:.6g}], "
                    "[{:.6g}, {:.6g}]], and none of it is inside them",
                    whole.min().x(), whole.max().x(), whole.min().y(), whole.max().y(), whole.min().z(),
                    whole.max().z()));
}

}  // namespace filigree
