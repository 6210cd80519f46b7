#include <map>
#include <memory>

#include "primitives/fit/candidate.hpp"
#include "primitives/fit/limb_cage.hpp"
#include "primitives/fit/settle.hpp"

namespace filigree {

namespace {

/// Rotates each quad's corners so that, when the patches are drawn as attractor points, every shared edge gets
/// its points exactly once. A patch has points on only two of its edges: those away from its first corner. So
/// each strip of quads is given a direction, and each quad's first corner is put between the two edges by which
/// its two strips enter it.
void turn_along_strips(PolygonMesh& cage) {
    std::vector<int>& corners = cage.indices;
    const auto turned = [](std::size_t side, std::size_t by) { return side - side % 4 + (side + by) % 4; };
    std::map<std::pair<int, int>, std::size_t> sides;
    for (std::size_t side = 0; side < corners.size(); ++side)
        sides[{corners[side], corners[turned(side, 1)]}] = side;
    std::vector<bool> enters(corners.size());
    const auto is_directed = [&](std::size_t side) { return enters[side] || enters[turned(side, 2)]; };
    for (std::size_t first = 0; first < corners.size(); ++first) {
        if (is_directed(first)) continue;
        enters[first] = true;
        for (const bool forwards : {true, false}) {
            for (std::size_t out = forwards ? turned(first, 2) : first;;) {
                const auto beyond = sides.find({corners[turned(out, 1)], corners[out]});
                if (beyond == sides.end() || is_directed(beyond->second)) break;
                out = turned(beyond->second, 2);
                enters[forwards ? beyond->second : out] = true;
            }
        }
    }
    for (std::size_t quad = 0; quad < corners.size(); quad += 4) {
        std::size_t first = quad;
        while (!enters[first] || !enters[turned(first, 3)]) ++first;
        std::rotate(&corners[quad], &corners[first], &corners[quad] + 4);
    }
}

/// Tries several cages on one division of the mesh into limbs, fits each for a few rounds, and fits the best
/// one fully.
class CageTrials {
public:
    CageTrials(LimbSegmentation anatomy, int patches, const std::function<void()>& poll)
        : anatomy_(std::move(anatomy)), surface_(anatomy_.mesh), patches_(patches), poll_(poll) {}

    const LimbSegmentation& anatomy() const { return anatomy_; }
    /// Returns the score of the best cage so far, where lower is better: its RMS error, with penalties for its
    /// greatest error, its folds and any excess of patches.
    double fault() const { return fault_; }
    bool is_astray() const { return astray_ > 0.01; }

    void attempt(const PatchShares& shares) {
        std::optional<LimbCage> made = limb_cage(anatomy_, patches_, shares, poll_);
        if (!made || std::ranges::count(tried_, made->cage.indices) > 0) return;
        tried_.push_back(made->cage.indices);
        inflate_cage(made->cage);
        const CandidateCage tried = settled(*made, {2, 2}, Matcher::hasty);
        const auto count = static_cast<double>(tried.cage.face_count());
        const double fault = std::hypot(tried.misfit.rms, tried.misfit.greatest / 10) *
                             (1 + 20 * static_cast<double>(tried.folds) / count) *
                             std::pow(std::max(count / patches_, 1.0), 4);
        if (!(fault < fault_)) return;
        fault_ = fault;
        astray_ = tried.misfit.astray;
        best_ = std::move(made);
    }

    std::optional<CandidateCage> finished() {
        if (!best_) return {};
        CandidateCage fit = settled(*best_, {4, 2}, Matcher::thorough);
        turn_along_strips(fit.cage);
        return fit;
    }

private:
    CandidateCage settled(LimbCage& made, const FitSchedule& schedule, std::size_t samples) const {
        const Matcher matcher(anatomy_.mesh, surface_, made.cage, made.zones);
        const Settled result = settle_cage(made.cage, matcher, schedule, [&](double) { poll_(); });
        return {made.cage, matcher.misfit(result.nets, samples), result.folds, anatomy_.rounds_creases};
    }

    LimbSegmentation anatomy_;
    NearestPoints surface_;
    int patches_;
    const std::function<void()>& poll_;
    std::vector<std::vector<int>> tried_;
    std::optional<LimbCage> best_;
    double fault_ = infinity, astray_ = 1;
};

}  // namespace

std::optional<CandidateCage> limb_fit(const Manifold& mesh, int patches, const FitProgress& progress) {
    double done = 0;
    const std::function<void()> poll = [&] { progress(done); };
    // Trials of many patches, or on a large mesh, would take too long.
    const bool one_trial = patches > 1000 || mesh.triangles.size() > 300'000;
    std::unique_ptr<CageTrials> best;
    // Tries cages on a division into limbs, which becomes the best if its score, times `handicap`, is less than
    // the best so far.
    const auto offer = [&](LimbSegmentation anatomy, double handicap) {
        auto trials = std::make_unique<CageTrials>(std::move(anatomy), patches, poll);
        for (const PatchShares& shares :
             {PatchShares{1.5, 0.75}, {1.5, 0.5}, {3, 0.75}, {0.75, 1}, {0.4, 0.6}}) {
            trials->attempt(shares);
            done += (0.9 - done) / 5;
            if (one_trial || trials->anatomy().limbs.empty()) break;
        }
        if (!best || handicap * trials->fault() < best->fault()) best = std::move(trials);
    };
    // Creases of less than 80 degrees are treated as the facets of a coarse tube, and do not end a limb.
    offer(find_limbs(mesh, patches, radians(80)), 1);
    const double share = best->anatomy().limb_share();
    // Stubby limbs may fit better without grids. Quads from paired triangles look lumpier, so they must win
    // clearly.
    if (share > 0 && (share < 0.95 || best->fault() == infinity)) offer(without_limbs(mesh, patches), 1.3);
    // If parts are still missed, let limbs ignore all creases: a wire of square section is better rounded than
    // lost.
    if (!mesh.creases.empty() && best->is_astray()) offer(find_limbs(mesh, patches, pi), 2);
    return best->finished();
}

}  // namespace filigree
