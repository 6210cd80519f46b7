// The kernels that sample the BSDFs.
#include "renderer/shade/interaction_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// The directions in which specular lobes send rays, found again in double precision. A deep zoom through a
/// flat face would otherwise show the steps between floats.
template <class Kind>
FILIGREE_INLINE Double3 with_exact_speculars(const Kind& material, const Interactions& interactions,
                                             std::size_t i, BsdfSample bounce, Double3 direction) {
    const Double3 out = -load(interactions.direction, i), normal = load(interactions.normal, i);
    Double3 exact = reflected(out, normal);
    if constexpr (std::is_same_v<Kind, Glass>) {
        const auto eta = eta_at<Double>(material, load(interactions.within, i) > 0);
        exact = select(to<double>(bounce.in.z) > 0, exact, refracted(out, normal, eta));
    }
    // Near a silhouette or the critical angle, the two precisions may not even agree on the side.
    const Bool is_clear = min(load(interactions.out.z, i), abs(bounce.in.z)) > 4 * least_view_cosine;
    return select(equal(bounce.pdf, certain) & is_clear, (1.5 - 0.5 * squared_norm(exact)) * exact, direction);
}

template <class Kind>
void bounce_off(Wavefront& wave, Lanes lanes, const Kind& material) {
    const Dimension for_bounce(Dimension::bounce, wave.depth), for_choice(Dimension::choice, wave.depth);
    const Interactions& from = wave.interactions;
    RayQueue& queue = wave.queue;
    for (std::size_t i = lanes.first; i < lanes.end; i += width) {
        const Samplers samplers = samplers_of(from.paths, i);
        const BsdfSample bounce =
            sample(material, incidence_of(from, i), samplers.two(for_bounce), samplers.one(for_choice));
        Double3 direction = exact_unit(axes_around(load(from.up, i)).to_world(bounce.in));
        if constexpr (!std::is_same_v<Kind, Diffuse>) {
            if (material.ggx.is_smooth())
                direction = with_exact_speculars(material, from, i, bounce, direction);
        }
        store(queue.rays.origin, i, starts_of<Kind>(from, i, bounce.in.z));
        store(queue.rays.direction, i, direction);
        store(queue.rays.t_max, i, Double(infinity));
        store(queue.rays.detail, i, load(from.detail, i));
        store(queue.facing, i, load(from.facing, i));
        store(queue.pdf, i, bounce.pdf);
        store(queue.paths.slot, i, load(from.paths.slot, i));
        store(queue.paths.pixel_key, i, samplers.key);
        store(queue.paths.place, i, samplers.place);
        store(queue.paths.beta, i, load(from.paths.beta, i) * bounce.weight);
        if constexpr (std::is_same_v<Kind, Glass>) {
            store(queue.paths.sheets, i,
                  select(bounce.in.z > 0, load(from.paths.sheets, i), load(from.sheets_beyond, i)));
            store(queue.rays.inside, i,
                  select(bounce.in.z > 0, load(from.inside, i), load(from.inside_beyond, i)));
        } else {
            store(queue.paths.sheets, i, load(from.paths.sheets, i));
            store(queue.rays.inside, i, load(from.inside, i));
        }
    }
}

}  // namespace

void sample_bsdfs(Wavefront& wave, const MaterialRun& run) {
    if_scattering(run.material, [&](const auto& material) { bounce_off(wave, run.lanes, material); });
}

Selection bright_paths(const PathStates& paths, std::size_t count) {
    Selection bright;
    for (std::size_t i = 0; i < count; i += width) bright.add(i, bits_of(mean_of(load(paths.beta, i)) > 0));
    return bright.before(count);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
