// The stage that sends paths on from their vertices, or ends them.
#include "primitives/base/simd.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

/// Each contact's flight takes the same lane, and keeps all that its material does not change.
void carry_over(const Contacts& contacts, Flights& flights) {
    each_lane(contacts.lanes(), [&](std::size_t i) {
        flights.paths.copy(i, contacts.paths, i);
        flights.facing.set(i, contacts.facing[i]);
        flights.rays.reach.set(i, infinity);
        flights.rays.detail.set(i, contacts.detail[i]);
        flights.rays.inside.set(i, contacts.inside[i]);
    });
}

template <class Kind>
void bounce_off(Wavefront& wave, const ObjectRun& run, const Kind& material) {
    const Dimension for_bounce(Dimension::bounce, wave.depth);
    const Dimension for_choice(Dimension::choice, wave.depth);
    each_lane(run.lanes, [&wave, &material, for_bounce, for_choice](std::size_t i) {
        const Contacts& contacts = wave.contacts;
        Flights& flights = wave.flights;
        const Sampler sampler = contacts.paths.sampler(i);
        const Incidence at = contacts.incidence(i);
        const Bounce bounce =
            sample_material(material, at, sampler.two(for_bounce), [&] { return sampler.one(for_choice); });
        const Vec3 direction = contacts.axes(i).to_world(bounce.in);
        flights.rays.origin.set(i, contacts.start(i, bounce.in.z()));
        // One step of Newton's method keeps the length from drifting over many bounces.
        flights.rays.direction.set(i, direction * (1.5 - 0.5 * direction.squaredNorm()));
        flights.paths.throughput.set(i, contacts.paths.throughput[i] * bounce.weight);
        flights.density.set(i, bounce.density);
        if (std::is_same_v<Kind, Glass> && bounce.in.z() < 0) {
            flights.paths.sheets.set(i, contacts.sheets_beyond[i]);
            flights.rays.inside.set(i, contacts.inside_beyond[i]);
        }
    });
}

/// Russian roulette. A path that carries little light adds little noise when it stops. A pixel's paths share
/// one random number, so that just the expected count of them goes on.
void play_roulette(Wavefront& wave) {
    constexpr float always_kept = 0.3F;
    PathStates& paths = wave.flights.paths;
    std::array<double, batch_size> credits;
    std::fill_n(credits.begin(), wave.rounds.size(), -1);
    const Dimension dimension(Dimension::roulette, wave.depth);
    for (std::size_t i = 0; i < wave.contacts.count; ++i) {
        const float chance = std::min(paths.throughput[i].maxCoeff() * (1 / always_kept), 1.0F);
        if (!(chance > 0)) continue;
        double& credit = credits[wave.samples.round[paths.slot[i]]];
        if (credit < 0) credit = paths.sampler(i).one(dimension);
        credit += chance;
        const float kept = credit >= 1 ? 1 : 0;
        credit -= kept;
        paths.throughput.set(i, paths.throughput[i] * (kept / chance));
    }
}

/// Closes the gaps that paths leave when they carry no more light.
void drop_dark_flights(Flights& flights, Lanes lanes) {
    flights.rays.count = 0;
    for (const std::size_t from :
         Selection(lanes, [&](std::size_t i) { return flights.paths.throughput[i].sum() > 0; })) {
        const std::size_t to = flights.rays.count++;
        if (to == from) continue;
        flights.paths.copy(to, flights.paths, from);
        flights.rays.set(to, flights.rays[from]);
        flights.facing.set(to, flights.facing[from]);
        flights.density.set(to, flights.density[from]);
    }
}

}  // namespace

FILIGREE_WIDE void scatter(Wavefront& wave) {
    carry_over(wave.contacts, wave.flights);
    for (const ObjectRun& run : wave.contacts.runs) {
        if (run.catches_shadow) {
            each_lane(run.lanes, [&wave](std::size_t i) { wave.flights.paths.throughput.set(i, black()); });
        } else {
            std::visit([&](const auto& material) { bounce_off(wave, run, at_hand(material)); }, run.material);
        }
    }
    if (wave.depth > 0) play_roulette(wave);
    drop_dark_flights(wave.flights, wave.contacts.lanes());
}

}  // namespace filigree
