#include "bench/raster/gl/records.hpp"

#include "bench/raster/gl/palette_entries.hpp"
#include "primitives/attractor/thinning.hpp"

namespace filigree::bench {
namespace {

Float4 field_of(const Ball& ball) {
    return {ball.x, ball.y, ball.z, ball.radius};
}

Records begin_records(Layout layout, bool normals, bool labelled, std::size_t count) {
    if (normals) layout.normal_field = layout.fields++;
    if (labelled) layout.label_field = layout.fields++;
    Records records{layout};
    records.fields.reserve(count * layout.fields);
    return records;
}

void add_label(Records& records, LabelKind kind, std::uint32_t own) {
    if (records.layout.label_field == 0) return;
    const std::uint32_t label = palette_entry(kind, own);
    records.fields.push_back({static_cast<float>(label), 0, 0, 0});
    records.layout.labels = std::max(records.layout.labels, label + 1);
}

double radius_of(const Yarn& yarn) {
    return yarn.vertices.empty() ? 0 : yarn.vertices[0].radius / yarn.space.scale;
}

Records point_records(const PointSet& all, const BeadStyle& style, LabelKind kind, bool labelled,
                      const View& view) {
    // The tracer leaves out points that others hide, so the rasterizer is spared them too.
    const std::optional<PointSet> fewer = thinned(all);
    const PointSet& set = fewer ? *fewer : all;
    const bool normals = !set.normals.empty();
    Records records = begin_records({.kind = style.discs ? Kind::disc : Kind::sphere,
                                     .space = set.space,
                                     .smooth = style.surface_normals && (normals || style.plane),
                                     .normal = style.plane.value_or(-view.forward)},
                                    normals, labelled, set.points.size());
    float largest = 0;
    for (std::size_t i = 0; i < set.points.size(); ++i) {
        largest = std::max(largest, set.points[i].radius);
        records.fields.push_back(field_of(set.points[i]));
        if (normals) records.fields.push_back(float4(set.normals[i].unpack()));
        add_label(records, kind, set.labels.empty() ? 0 : set.labels[i]);
    }
    records.layout.radius = largest / set.space.scale;
    return records;
}

Records segment_records(const Yarn& yarn, StrandLabel label, LabelKind kind, bool labelled) {
    Records records =
        begin_records({.kind = Kind::segment, .space = yarn.space, .fields = 2, .radius = radius_of(yarn)},
                      false, labelled, yarn.segment_count());
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first; i + 1 < strand.first + strand.count; ++i) {
            records.fields.push_back(field_of(yarn.vertices[i]));
            records.fields.push_back(field_of(yarn.vertices[i + 1]));
            add_label(records, kind, yarn.labels.empty() ? strand.*label : yarn.labels[i]);
        }
    }
    return records;
}

Records triangle_records(const TriangleSet& set, LabelKind kind, bool labelled) {
    const bool smooth = !set.normals.empty();
    Records records =
        begin_records({.kind = Kind::triangle, .space = set.space, .fields = smooth ? 2 : 1, .smooth = smooth},
                      true, labelled, 3 * set.triangles.size());
    for (std::size_t i = 0; i < set.triangles.size(); ++i) {
        const auto corner = [&](int k) { return set.vertices[set.triangles[i][k]].centre(); };
        const Float4 flat = float4(Vec3((corner(1) - corner(0)).cross(corner(2) - corner(0)).normalized()));
        for (const std::uint32_t index : set.triangles[i]) {
            records.fields.push_back(field_of(set.vertices[index]));
            if (smooth) records.fields.push_back(float4(set.normals[index].unpack()));
            records.fields.push_back(flat);
            add_label(records, kind,
                      !set.vertex_labels.empty() ? set.vertex_labels[set.triangles[i][0]]
                      : set.labels.empty()       ? 0
                                                 : set.labels[i]);
        }
    }
    return records;
}

Records joint_records(const Yarn& yarn, StrandLabel label, LabelKind kind, bool labelled, double least_area) {
    Records records = begin_records({.space = yarn.space, .radius = radius_of(yarn)}, false, labelled, 0);
    // The notch at a bend is a sector of the yarn's radius. An end counts as a bend of half a turn.
    const double least_bend = 2 * least_area / square(radius_of(yarn));
    if (least_bend > pi) return records;
    const double greatest_cosine = std::cos(least_bend);
    const auto step = [&](std::uint32_t i) {
        return Vec3((yarn.vertices[i + 1].centre() - yarn.vertices[i].centre()).normalized());
    };
    for (const Strand& strand : yarn.strands) {
        const std::uint32_t end = strand.first + strand.count;
        for (std::uint32_t i = strand.first; i < end; ++i) {
            if (i > strand.first && i + 1 < end && step(i - 1).dot(step(i)) > greatest_cosine) continue;
            records.fields.push_back(field_of(yarn.vertices[i]));
            add_label(records, kind, yarn.labels.empty() ? strand.*label : yarn.labels[i]);
        }
    }
    return records;
}

}  // namespace

Records records_of(const Geometry& geometry, bool labelled, const View& view) {
    const LabelKind kind = geometry.traits().label_kind;
    std::optional<Records> records;
    geometry.visit_stored(
        {.points = [&](const PointSet& set,
                       const BeadStyle& style) { records = point_records(set, style, kind, labelled, view); },
         .yarn = [&](const Yarn& yarn,
                     StrandLabel label) { records = segment_records(yarn, label, kind, labelled); },
         .triangles = [&](const TriangleSet& set) { records = triangle_records(set, kind, labelled); }});
    return std::move(records).value();
}

Records joints_of(const Geometry& geometry, bool labelled, double least_area) {
    std::optional<Records> records;
    geometry.visit_stored({.yarn = [&](const Yarn& yarn, StrandLabel label) {
        records = joint_records(yarn, label, geometry.traits().label_kind, labelled, least_area);
    }});
    return std::move(records).value();
}

}  // namespace filigree::bench
