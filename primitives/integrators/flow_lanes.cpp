#include "primitives/integrators/flow_lanes.hpp"

#include <algorithm>
#include <cmath>
#include "primitives/text/words.hpp"

namespace filigree {

std::unique_ptr<StiffStepper> FlowMethod::stiff_stepper() const {
    std::call_once(compiled_, [this] { stiff_.emplace(field_); });
    // The stiff method has half the order, and a stiff flow damps its errors.
    constexpr double finest = 1e-9;
    return std::make_unique<StiffStepper>(*stiff_, std::max(tolerance_, finest), dense_);
}

FlowLanes::FlowLanes(const FlowMethod& method, std::size_t lanes)
    : method_(method), layout_{method.size()}, machine_(method.step(), lanes), lanes_(lanes) {}

void FlowLanes::begin(std::size_t lane, std::span<const double> state, double share, double time) {
    lanes_[lane] = {};
    for (std::size_t k = 0; k < layout_.size; ++k) {
        machine_.input(k)[lane] = state[k];
        machine_.input(layout_.peak(k))[lane] = std::abs(state[k]);
    }
    machine_.input(layout_.time())[lane] = time;
    machine_.input(layout_.share())[lane] = share;
    lanes_[lane].calm_peak = greatest_peak(lane);
    lanes_[lane].next_length += 1e-12 * time;
}

double FlowLanes::greatest_peak(std::size_t lane) const {
    double greatest = 0;
    for (std::size_t k = 0; k < layout_.size; ++k)
        greatest = std::max(greatest, machine_.input(layout_.peak(k))[lane]);
    return greatest;
}

bool FlowLanes::attempt() {
    std::size_t explicit_end = 0;
    bool any_stiff = false;
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
        Lane& own = lanes_[lane];
        own.is_tried = !own.failure && time(lane) < own.until;
        if (!own.is_tried) continue;
        machine_.input(layout_.length())[lane] = std::min(own.next_length, own.until - time(lane));
        any_stiff = any_stiff || own.is_stiff;
        if (!own.is_stiff) explicit_end = lane + 1;
    }
    if (explicit_end > 0) machine_.run(explicit_end);
    if (any_stiff && !stiff_) stiff_ = method_.stiff_stepper();
    for (std::size_t lane = 0; any_stiff && lane < lanes_.size(); ++lane) {
        if (lanes_[lane].is_tried && lanes_[lane].is_stiff) stiff_->step(machine_, lane);
    }
    return explicit_end > 0 || any_stiff;
}

bool FlowLanes::judge(std::size_t lane) {
    if (!(machine_.output(layout_.error())[lane] <= 1)) return false;
    for (std::size_t k = 0; k < layout_.size; ++k) {
        if (std::abs(end_state(lane, k)) <= max_magnitude) continue;
        lanes_[lane].failure = {OrbitFailure::Cause::blows_up, time(lane) + length(lane)};
        return false;
    }
    return true;
}

void FlowLanes::adapt(std::size_t lane, bool is_good) {
    Lane& own = lanes_[lane];
    if (own.failure) return;
    // The error goes as the eighth power of an explicit step's length, and as the fourth of a stiff one's.
    const double fourth_root = std::sqrt(std::sqrt(machine_.output(layout_.error())[lane]));
    const double growth = 0.9 / (own.is_stiff ? fourth_root : std::sqrt(fourth_root));
    own.next_length = length(lane) * std::min(growth > 0.2 ? growth : 0.2, own.was_rejected ? 1.0 : 6.0);
    own.was_rejected = !is_good;
    double& now = machine_.input(layout_.time())[lane];
    if (is_good) {
        now = length(lane) == own.until - now ? own.until : now + length(lane);
        const bool is_calm = length(lane) > 1e-7 * now;
        for (std::size_t k = 0; k < layout_.size; ++k) {
            double& peak = machine_.input(layout_.peak(k))[lane];
            state(lane, k) = end_state(lane, k);
            peak = std::max(peak, std::abs(state(lane, k)));
            if (is_calm) own.calm_peak = std::max(own.calm_peak, peak);
        }
        choose_method(lane);
    }
    if (++own.steps > max_flow_steps) own.failure = {OrbitFailure::Cause::too_many_steps, now};
    if (now >= own.until || own.next_length > 2e-16 * now + 1e-100) return;
    // An orbit that blows up goes on growing while its steps shrink to nothing, if only as a logarithm does.
    const bool grows = greatest_peak(lane) > 1.5 * own.calm_peak;
    own.failure = {grows ? OrbitFailure::Cause::blows_up : OrbitFailure::Cause::undefined, now};
}

void FlowLanes::choose_method(std::size_t lane) {
    // These are squares. The explicit method is stable up to about 6, and begins to lose its order at about 1.
    constexpr double explicit_limit = 36, strained = 1;
    Lane& own = lanes_[lane];
    const double stiffness = machine_.output(layout_.stiffness())[lane];
    if (own.is_stiff) {
        own.doubts = stiffness < explicit_limit ? own.doubts + 1 : 0;
        if (own.doubts < 8) return;
        // After a trial that came to nothing, the next is put off for longer.
        own.patience = own.steps - own.stiff_since < 32 ? std::min(4 * own.patience, 1 << 14) : Lane().patience;
    } else {
        own.doubts = stiffness > strained ? own.doubts + 1 : std::max(own.doubts - 3, 0);
        if (own.doubts < own.patience) return;
        own.stiff_since = own.steps;
    }
    own.is_stiff = !own.is_stiff;
    own.doubts = 0;
}

std::array<double, dense_terms + 1> FlowLanes::polynomial(std::size_t lane, std::size_t variable) const {
    std::array<double, dense_terms + 1> terms{machine_.input(variable)[lane]};
    for (std::size_t k = 0; k < dense_terms; ++k)
        terms[k + 1] = machine_.output(layout_.dense(variable, k))[lane];
    return terms;
}

void FlowLanes::load(std::size_t lane, double s, Machine& reader) const {
    for (std::size_t k = 0; k < layout_.size; ++k) {
        const std::array<double, dense_terms + 1> terms = polynomial(lane, k);
        *reader.input(k) = s == 1 ? machine_.output(k)[lane] : FILIGREE_DENSE_VALUE(terms, s, 1 - s);
    }
    *reader.input(layout_.time()) = time(lane) + s * length(lane);
}

}  // namespace filigree
