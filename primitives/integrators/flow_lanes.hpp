// Integrates several orbits of a flow side by side, each with its own steps. An orbit changes between the
// explicit and the stiff method as it needs, and its bits do not depend on the orbits beside it.
#pragma once

#include <memory>
#include <mutex>
#include "primitives/integrators/stiff_step.hpp"

namespace filigree {

/// The most steps that one orbit of a flow may take.
inline constexpr double max_flow_steps = 1e9;

/// Why an orbit could not be followed to its end.
struct OrbitFailure {
    enum class Cause { blows_up, undefined, too_many_steps };

    Cause cause;
    double time;
};

/// The compiled steps for a field, which all threads share.
class FlowMethod {
public:
    /// `tolerance` bounds the relative error of each step. The inside of a step can be read only if `dense` is
    /// set.
    FlowMethod(VectorField field, double tolerance, bool dense)
        : field_(std::move(field)),
          tolerance_(tolerance),
          dense_(dense),
          step_(explicit_step(field_, tolerance, dense)) {}
    /// The system must outlive the method.
    FlowMethod(const DynamicalSystem& system, double tolerance, bool dense)
        : FlowMethod({system.size(), [&system](const SystemPoint& point) { return system.rates(point); }},
                     tolerance, dense) {}

    std::size_t size() const { return field_.size; }
    const Program& step() const { return step_; }
    std::unique_ptr<StiffStepper> stiff_stepper() const;

private:
    VectorField field_;
    double tolerance_;
    bool dense_;
    Program step_;
    mutable std::once_flag compiled_;
    mutable std::optional<StiffPrograms> stiff_;  // Most flows never need them.
};

class FlowLanes {
public:
    FlowLanes(const FlowMethod& method, std::size_t lanes);

    /// Starts a lane's orbit at a time. `share` is as in SystemPoint.
    void begin(std::size_t lane, std::span<const double> state, double share, double time = 0);
    /// Sets the time at which a lane stops. One of its steps ends exactly there.
    void run_until(std::size_t lane, double time) { lanes_[lane].until = time; }

    /// Tries a step in each lane that is still running, and returns whether any was. For each step that is good
    /// enough, it calls `use(lane)` while `time(lane)` and `state` are still those of the step's start.
    template <class Use>
    bool advance(const Use& use) {
        if (!attempt()) return false;
        for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
            if (!lanes_[lane].is_tried) continue;
            const bool is_good = judge(lane);
            if (is_good) use(lane);
            adapt(lane, is_good);
        }
        return true;
    }

    double time(std::size_t lane) const { return machine_.input(layout_.time())[lane]; }
    double& state(std::size_t lane, std::size_t variable) { return machine_.input(variable)[lane]; }
    const std::optional<OrbitFailure>& failure(std::size_t lane) const { return lanes_[lane].failure; }
    bool is_stiff(std::size_t lane) const { return lanes_[lane].is_stiff; }

    // These describe the step that `use` is called for.
    double length(std::size_t lane) const { return machine_.input(layout_.length())[lane]; }
    double& end_state(std::size_t lane, std::size_t variable) { return machine_.output(variable)[lane]; }
    /// The variable at the step's start, and then its dense terms.
    std::array<double, dense_terms + 1> polynomial(std::size_t lane, std::size_t variable) const;
    /// Gives a machine of one lane the state and the time at the share `s` of the step.
    void load(std::size_t lane, double s, Machine& reader) const;

private:
    struct Lane {
        double until = 0;
        double next_length = 1e-6;
        double steps = 0;
        double calm_peak = 0;  // The greatest peak before the steps became very short.
        bool is_tried = false, was_rejected = false, is_stiff = false;
        int doubts = 0;     // How strongly the latest steps suggest the other method.
        int patience = 16;  // How many doubts it takes to try the stiff method.
        double stiff_since = 0;
        std::optional<OrbitFailure> failure = {};
    };

    double greatest_peak(std::size_t lane) const;
    bool attempt();
    bool judge(std::size_t lane);
    void adapt(std::size_t lane, bool is_good);
    void choose_method(std::size_t lane);

    const FlowMethod& method_;
    StepLayout layout_;
    Machine machine_;
    std::vector<Lane> lanes_;
    std::unique_ptr<StiffStepper> stiff_;
};

/// Evaluates the result of FlowLanes::polynomial at the shares first, first + step, and so on. It may write up
/// to 15 numbers beyond `count`.
FILIGREE_KERNEL(void, sample_step,
                (const std::array<double, dense_terms + 1>& terms, double first, double step, std::size_t count,
                 double* values));

/// For a number or a pack of them.
#define FILIGREE_DENSE_VALUE(d, s, r) \
    ((d)[0] +                         \
     (s) *                            \
         ((d)[1] +                    \
          (r) * ((d)[2] + (s) * ((d)[3] + (r) * ((d)[4] + (s) * ((d)[5] + (r) * ((d)[6] + (s) * (d)[7])))))))

}  // namespace filigree
