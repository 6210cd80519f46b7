// What the kernels of the stages read from a pack of paths or of Interactions.
#pragma once

#include "renderer/accel/column_packs.hpp"
#include "renderer/shade/stage_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

FILIGREE_INLINE Samplers samplers_of(const PathStates& paths, std::size_t i) {
    return {load(paths.pixel_key, i), load(paths.place, i)};
}

FILIGREE_INLINE Incidence incidence_of(const Interactions& interactions, std::size_t i) {
    return {load(interactions.out, i), load(interactions.color, i), load(interactions.within, i) > 0};
}

/// The offset origins for rays that leave at these cosines to the normal. Only glass lets any through.
template <class Kind>
FILIGREE_INLINE Double3 starts_of(const Interactions& interactions, std::size_t i, Float cosine) {
    if constexpr (std::is_same_v<Kind, Glass>) {
        return select(to<double>(cosine) > 0, load(interactions.before, i), load(interactions.beyond, i));
    } else {
        return load(interactions.before, i);
    }
}

/// Calls `use(material)`, unless the material is one that scatters no light.
template <class Use>
FILIGREE_INLINE void if_scattering(const Material& material, const Use& use) {
    std::visit(
        [&]<class Kind>(const Kind& kind) {
            if constexpr (!std::is_same_v<Kind, Emissive>) use(kind);
        },
        material);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
