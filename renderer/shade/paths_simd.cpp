// The kernels that begin paths, and move them from one batch to another.
#include "renderer/shade/interaction_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

FILIGREE_INLINE void move_states(const PackMove& move, PathStates& to, const PathStates& from) {
    move.copy(to.slot, from.slot);
    move.copy(to.pixel_key, from.pixel_key);
    move.copy(to.place, from.place);
    move.copy(to.beta, from.beta);
    move.copy(to.sheets, from.sheets);
}

/// Samples the pixel filter along one axis, in pixels.
FILIGREE_INLINE Double filtered(const Camera& camera, Float corner, Float u) {
    const std::vector<float>& quantiles = camera.optics().quantiles;
    return to<double>(corner) +
           to<double>(quantiles.empty() ? u : interpolated(quantiles.data(), Camera::filter_steps, u));
}

}  // namespace

void generate_camera_rays(Wavefront& wave, std::uint32_t first_round, std::uint32_t end_round,
                          std::uint32_t first_slot) {
    RayQueue& queue = wave.queue;
    Column<float> columns, rows;
    std::size_t count = 0;
    for (std::uint32_t index = first_round; index < end_round; ++index) {
        const Round round = wave.rounds[index];
        const std::uint32_t key = Sampler::pixel_key(wave.scene.image.seed, round.x, round.y);
        for (std::uint32_t k = 0; k < round.count; k += width) {
            store(columns, count + k, Float(static_cast<float>(round.x)));
            store(rows, count + k, Float(static_cast<float>(round.y)));
            store(queue.paths.pixel_key, count + k, Uint(key));
            store(queue.paths.place, count + k, reversed(iota<std::uint32_t>() + (round.first + k)));
            store(wave.samples.round, first_slot + count + k, Uint(index));
        }
        count += round.count;
    }
    queue.rays.count = count;
    const Camera& camera = wave.scene.camera;
    const bool has_lens = camera.view().lens_radius > 0;
    const float detail_range = camera.optics().detail_range;
    for (std::size_t i = 0; i < count; i += width) {
        const Samplers samplers = samplers_of(queue.paths, i);
        const Float2 u = samplers.two(Dimension(Dimension::pixel));
        const Float2 lens = has_lens ? square_to_disc(samplers.two(Dimension(Dimension::lens))) : u;
        const auto [origin, direction] = rays_through(
            camera, {filtered(camera, load(columns, i), u.x), filtered(camera, load(rows, i), u.y)},
            has_lens ? &lens : nullptr);
        store(queue.rays.origin, i, origin);
        store(queue.rays.direction, i, direction);
        store(queue.rays.t_max, i, Double(infinity));
        store(queue.rays.detail, i,
              detail_range > 0 ? detail_range * samplers.one(Dimension(Dimension::detail)) : Float(0));
        store(queue.rays.inside, i, Int(no_object));
        store(queue.paths.slot, i, iota<std::uint32_t>() + static_cast<std::uint32_t>(first_slot + i));
        store(queue.paths.beta, i, grey(1));
        store(queue.paths.sheets, i, Uint(0));
        store(wave.samples.light, first_slot + i, grey(0));
        store(wave.samples.shadow_strength, first_slot + i, Float(0));
        store(wave.samples.covered, first_slot + i, Int(0));
    }
}

void append_paths(const PathBatch& from, const Selection& chosen, PathBatch& to) {
    std::size_t count = to.rays.count;
    for (std::size_t i = 0; i < batch_size; i += width) {
        const PackMove move{i, count, chosen.bits(i, width)};
        if (move.chosen == 0) continue;
        move_states(move, to.paths, from.paths);
        move.copy(to.rays.origin, from.rays.origin);
        move.copy(to.rays.direction, from.rays.direction);
        store(to.rays.t_max, count, Double(infinity));
        move.copy(to.rays.detail, from.rays.detail);
        move.copy(to.rays.inside, from.rays.inside);
        move.copy(to.facing, from.facing);
        move.copy(to.pdf, from.pdf);
        count += __builtin_popcount(move.chosen);
    }
    to.rays.count = count;
}

void draw_opacity_samples(const PathStates& paths, std::uint32_t number, OpacitySamples& samples, Rays& rays) {
    Column<std::uint32_t> scrambles, steps;
    for (std::size_t i = 0; i < rays.count; i += width) {
        const auto [scramble, step] = samplers_of(paths, i).for_opacity(number);
        store(scrambles, i, scramble);
        store(steps, i, step);
    }
    for (std::size_t i = 0; i < rays.count; ++i) samples[i] = {scrambles[i], steps[i]};
    rays.opacity_samples = samples.data();
}

void gather_interactions(Wavefront& wave, const Selection& chosen, std::size_t first) {
    const RayQueue& queue = wave.queue;
    Interactions& to = wave.interactions;
    for (std::size_t i = 0; i < queue.rays.count; i += width) {
        const PackMove move{i, first, chosen.bits(i, width)};
        if (move.chosen == 0) continue;
        move_states(move, to.paths, queue.paths);
        const Double3 direction = load(queue.rays.direction, i);
        move.put(to.position, load(queue.rays.origin, i) + load(queue.hits.distance, i) * direction);
        move.put(to.direction, direction);
        move.copy(to.object, queue.hits.object);
        move.copy(to.primitive, queue.hits.primitive);
        move.copy(to.detail, queue.rays.detail);
        move.copy(to.inside, queue.rays.inside);
        first += __builtin_popcount(move.chosen);
    }
}

void record_coverage(Wavefront& wave, Lanes lanes) {
    const Interactions& from = wave.interactions;
    Samples& samples = wave.samples;
    const bool has_guides = wave.scene.image.has_guides();
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const std::uint32_t first = from.paths.slot[i];
        if (i + width <= lanes.end && all(equal(load(from.paths.slot, i), first + iota<std::uint32_t>()))) {
            store(samples.covered, first, Int(1));
            if (!has_guides) continue;
            const Float3 color = load(from.color, i);
            store(samples.albedo, first, Float3{min(1, color.x), min(1, color.y), min(1, color.z)});
            store(samples.normal, first, load(from.up, i));
            continue;
        }
        for (std::size_t k = i; k < std::min(i + width, lanes.end); ++k) {
            samples.covered.set(from.paths.slot[k], 1);
            if (!has_guides) continue;
            samples.albedo.set(from.paths.slot[k], from.color[k].min(1.0F));
            samples.normal.set(from.paths.slot[k], from.up[k]);
        }
    }
}

void set_up_axes(Interactions& interactions, const MaterialRun& run) {
    const float one_sided = std::holds_alternative<Glass>(run.material) ? 0 : 1;
    for (std::size_t i = run.lanes.first; i < run.lanes.end; i += width) {
        const Float3 direction = to<float>(load(interactions.direction, i)),
                     normal = to<float>(load(interactions.normal, i));
        // At a silhouette a shading normal can face away, and no BSDF is defined there.
        const Float lack = least_view_cosine + dot(normal, direction);
        const Float3 up = any(lack > 0) ? select(lack > 0, unit(normal - lack * direction), normal) : normal;
        store(interactions.up, i, up);
        store(interactions.facing, i, one_sided * up);
        store(interactions.out, i, axes_around(up).to_local(-direction));
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
