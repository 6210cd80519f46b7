#include "bench/raster/report/data_files.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/report/findings.hpp"
#include "bench/raster/report/text.hpp"

namespace filigree::bench {
namespace {

using Json = nlohmann::ordered_json;

const char* name_of(Outcome outcome) {
    return outcome == Outcome::measured ? "measured" : outcome == Outcome::stopped ? "stopped" : "skipped";
}

const char* name_of(Verdict verdict) {
    constexpr std::array names{"unknown", "too-close", "rasterization", "tracing"};
    return names.at(static_cast<std::size_t>(verdict));
}

/// Makes every string in `json` valid UTF-8. File names and arguments can be any bytes, and they find their way
/// into notes.
void mend_text(Json& json) {
    if (json.is_string()) json = utf8_text(json.get<std::string>());
    if (!json.is_structured()) return;
    for (Json& part : json) mend_text(part);
}

Json whole(double count) {
    return static_cast<std::int64_t>(count);
}

Json whole(const std::optional<double>& count) {
    return count ? whole(*count) : Json();
}

Json json_of(const std::optional<Exponential>& fit) {
    return fit ? Json{{"factor", fit->factor}, {"exponent", fit->exponent}} : Json();
}

Json json_of(const Timing& timing) {
    return {{"median", timing.median()},
            {"min", timing.quantile(0)},
            {"max", timing.quantile(1)},
            {"runs", timing.seconds}};
}

Json json_of(const Step& step, const Trial& trial) {
    Json json{{"outcome", name_of(trial.outcome)}};
    if (trial.measured()) {
        json["generate"] = json_of(trial.generate);
        json["build"] = json_of(trial.build);
        json["frame"] = json_of(trial.frame);
        json["peak_memory_bytes"] = whole(trial.peak_bytes);
    }
    if (!trial.form.empty()) {
        json["form"] = trial.form;
        json["frames_to_repay_build"] = whole(frames_to_repay(step, trial.technique));
    }
    if (trial.sides > 0) json["sides"] = trial.sides;
    for (const FormTime& time : trial.forms)
        json["forms_tried"][time.form] = time.seconds ? Json(*time.seconds) : Json();
    return json;
}

Json json_of(const Step& step, double budget) {
    Json json{{"depth", step.depth}, {"primitives", whole(step.primitives)}, {"size", step.size}};
    const std::optional<Technique> fastest = fastest_rasterizer(step);
    json["fastest_rasterizer"] = fastest ? Json(info(*fastest).key) : Json();
    json["verdict"] = name_of(verdict_of(step, budget));
    const std::optional<double> spread = spread_of(step);
    json["spread"] = spread ? Json(*spread) : Json();
    for (const Trial& trial : step.trials) json["methods"][info(trial.technique).key] = json_of(step, trial);
    return json;
}

Json json_of(const Crossover& crossover) {
    return {{"primitives", whole(crossover.primitives)},
            {"between", {whole(crossover.below), whole(crossover.above)}},
            {"faster_above", crossover.tracing_wins_above ? "tracing" : "rasterization"}};
}

Json json_of(const Picture& picture) {
    Json json{{"method", info(picture.technique).key},
              {"depth", picture.depth},
              {"samples", picture.samples},
              {"file", picture.file}};
    if (const auto& agreement = picture.agreement) {
        json["difference_file"] = picture.difference_file;
        json["agreement"] = {{"coverage", agreement->coverage},
                             {"shared_pixels", agreement->shared_pixels},
                             {"depth", agreement->depth},
                             {"shading", agreement->shading}};
    }
    return json;
}

Json json_of(const CurveSeries& series, double budget) {
    Json json{{"curve", series.curve},         {"superimposed", series.superimposed},
              {"width", series.width},         {"fill_rates", series.fill_rates},
              {"coverages", series.coverages}, {"fill_rate_fit", json_of(fit_exponential(series.fill_rates))}};
    if (const auto published = published_exponents(series))
        json["published_exponents"] = {{"fill_rate", published->fill_rate}, {"time", published->time}};
    for (const Trial& trial : series.steps.front().trials) {
        const Growth growth = growth_of(series, trial.technique);
        json["time_fits"][info(trial.technique).key] = {
            {"frame", json_of(growth.frame)},
            {"first_picture", json_of(growth.first_picture)},
            {"last_step_exponent", growth.last_step ? Json(growth.last_step->exponent) : Json()}};
    }
    for (const Step& step : series.steps) json["steps"].push_back(json_of(step, budget));
    return json;
}

Json json_of(const SurfaceStep& surface, double budget) {
    Json json{{"curve", surface.curve}, {"surface", surface.surface}, {"fill_rate", surface.fill_rate}};
    json.update(json_of(surface.step, budget));
    return json;
}

template <class T, class... Context>
Json list_of(const std::vector<T>& items, Context... context) {
    Json list = Json::array();
    for (const T& item : items) list.push_back(json_of(item, context...));
    return list;
}

std::string csv_number(const std::optional<double>& value) {
    return value ? fmt::format("{:.12g}", *value) : "";
}

/// `pattern` holds the five CSV columns, from `surface` to `coverage`, that describe one of Sun and Kugizaki's
/// patterns.
std::string csv_rows(const Results& results, const char* sweep, const std::string& scene, const Step& step,
                     const std::string& pattern = ",,,,") {
    const std::optional<Technique> fastest = fastest_rasterizer(step);
    std::string rows;
    for (const Trial& trial : step.trials) {
        rows += fmt::format("{},{},{},{:.0f},{},{},{},{},{},{}", csv_text(scene), sweep, step.depth,
                            step.primitives, step.size[0], step.size[1], results.samples,
                            info(trial.technique).key, name_of(trial.outcome), csv_text(trial.form));
        for (const Timing* timing : {&trial.generate, &trial.build, &trial.frame}) {
            rows += trial.measured() ? fmt::format(",{:.6g},{:.6g},{:.6g}", timing->median(),
                                                   timing->quantile(0), timing->quantile(1))
                                     : ",,,";
        }
        rows +=
            fmt::format(",{},{},{},{},{},{},{}\r\n", trial.frame.seconds.size(), csv_number(trial.peak_bytes),
                        csv_number(frames_to_repay(step, std::min(trial.technique, Technique::direct))),
                        pattern, csv_text(results.machine.gl_renderer), fastest ? info(*fastest).key : "",
                        name_of(verdict_of(step, results.rules.budget)));
    }
    return rows;
}

}  // namespace

std::string results_json(const Results& results) {
    const Machine& machine = results.machine;
    Json json{{"version", FILIGREE_VERSION}, {"scene", results.scene}, {"command", results.command}};
    json["hardware"] = {{"processor", machine.processor},
                        {"threads", machine.threads},
                        {"memory_bytes", whole(machine.memory_bytes)},
                        {"system", machine.system}};
    json["opengl"] = {{"renderer", machine.gl_renderer},
                      {"vendor", machine.gl_vendor},
                      {"version", machine.gl_version},
                      {"software", machine.software}};
    json["settings"] = {{"size", results.size},
                        {"samples", results.samples},
                        {"repeats", results.rules.repeats},
                        {"budget_seconds", results.rules.budget},
                        {"depth_counts", results.depth_name},
                        {"scene_depth", results.own_depth}};
    json["findings"] = findings(results);
    json["notes"] = results.notes;
    for (const Technique raster : raster_techniques)
        json["crossovers"][info(raster).key] = list_of(crossovers(results.by_depth, raster));
    const std::optional<Crossover> crossover = clear_crossover(results.by_depth, results.rules.budget);
    json["clear_crossover"] = crossover ? json_of(*crossover) : Json();
    json["depth_sweep"] = list_of(results.by_depth, results.rules.budget);
    json["size_sweep"] = list_of(results.by_size, results.rules.budget);
    json["pictures"] = list_of(results.pictures);
    json["paper_curves"] = list_of(results.curves, results.rules.budget);
    json["paper_surfaces"] = list_of(results.surfaces, results.rules.budget);
    json["seconds"] = results.seconds;
    mend_text(json);
    return json.dump(2) + "\n";
}

std::string results_csv(const Results& results) {
    std::string csv = "scene,sweep,depth,primitives,width,height,samples,method,outcome,form";
    for (const char* stage : {"generate", "build", "frame"})
        csv += fmt::format(",{0}_median_s,{0}_min_s,{0}_max_s", stage);
    csv +=
        ",frames_timed,peak_memory_bytes,frames_to_repay_build,surface,superimposed,line_width,fill_rate,"
        "coverage,gl_renderer,fastest_rasterizer,verdict\r\n";
    for (const Step& step : results.by_depth) csv += csv_rows(results, "depth", results.scene, step);
    for (const Step& step : results.by_size) csv += csv_rows(results, "size", results.scene, step);
    for (const CurveSeries& series : results.curves) {
        for (std::size_t i = 0; i < series.steps.size(); ++i) {
            csv += csv_rows(
                results, "paper-order", series.curve, series.steps[i],
                fmt::format("plane,{},{},{:.6g},{}", series.superimposed, series.width, series.fill_rates[i],
                            series.coverages.empty() ? "" : fmt::format("{:.4g}", series.coverages[i])));
        }
    }
    for (const SurfaceStep& each : results.surfaces) {
        csv += csv_rows(results, "paper-surface", each.curve, each.step,
                        fmt::format("{},true,{},{:.6g},", each.surface, each.width, each.fill_rate));
    }
    return csv;
}

}  // namespace filigree::bench
