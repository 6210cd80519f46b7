#include "renderer/figure/ticks.hpp"

#include <fmt/format.h>

#include <chrono>

#include "primitives/cloud/categories.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

std::string with_minus_signs(const std::string& text) {
    return replace_all(text, "-", "−");
}

std::string power_of_ten(int exponent) {
    static constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = "10";
    for (const char c : std::to_string(exponent)) text += c == '-' ? "⁻" : raised[c - '0'];
    return text;
}

/// Formats `value` with enough digits to tell it from a tick `step` away. `largest`, the greatest magnitude
/// among the ticks, chooses between plain and scientific notation.
std::string tick_text(double value, double step, double largest) {
    const int last = static_cast<int>(std::floor(std::log10(step) + 1e-9));
    if (value == 0) return "0";
    if (largest >= 1e-3 && (largest < 1e6 || (largest < 1e10 && last < 4)))
        return with_minus_signs(fmt::format("{:.{}f}", value, std::max(-last, 0)));
    const int first = static_cast<int>(std::floor(std::log10(largest) + 1e-9));
    const std::string digits =
        fmt::format("{:.{}f}", value / std::pow(10.0, first), std::clamp(first - last, 0, 15));
    return (digits == "1" && step == largest ? "" : with_minus_signs(digits) + "×") + power_of_ten(first);
}

std::vector<std::pair<double, std::string>> even_ticks(double low, double high, int most) {
    const double rough = (high / 2 - low / 2) / most * 2, unit = std::pow(10.0, std::floor(std::log10(rough)));
    std::vector<std::pair<double, std::string>> ticks;
    for (const double multiple : {10, 5, 2, 1}) {
        const double step = multiple * unit, first = std::ceil(low / step - 1e-9),
                     count = std::floor(high / step + 1e-9) - first + 1;
        if (ticks.size() >= 2 && count > most + 1) break;
        const double largest = step * std::max(std::abs(first), std::abs(first + count - 1));
        ticks.clear();
        for (int k = 0; k < std::min(count, 100.0); ++k)
            ticks.emplace_back((first + k) * step, tick_text((first + k) * step, step, largest));
    }
    return ticks;
}

std::vector<std::pair<double, std::string>> ratio_ticks(double low, double high, int most) {
    const double decades = std::log10(high) - std::log10(low);
    if (decades < 1) return even_ticks(low, high, most);
    const int stride = static_cast<int>(std::ceil(decades / most));
    const bool powers = low < 1e-3 || high > 1e4;
    std::vector<std::pair<double, std::string>> ticks;
    for (int exponent = static_cast<int>(std::floor(std::log10(low))); exponent <= std::log10(high) + 1e-9;
         ++exponent) {
        for (const int digit : {1, 2, 5}) {
            const double unit = std::pow(10.0, exponent), value = digit * unit;
            if (exponent % stride != 0 || (digit > 1 && decades > 2) || value < low * (1 - 1e-9) ||
                value > high * (1 + 1e-9))
                continue;
            ticks.emplace_back(value,
                               powers ? (digit > 1 ? fmt::format("{}×", digit) : "") + power_of_ten(exponent)
                                      : tick_text(value, unit, value));
        }
    }
    return ticks;
}

/// Ticks for a range of dates in seconds since 1970: at the starts of years or months, or at round numbers of
/// days, hours, minutes or seconds.
std::vector<std::pair<double, std::string>> date_ticks(double low, double high, int most) {
    namespace chrono = std::chrono;
    constexpr double minute = 60, hour = 3600, day = 86400, month = 30.436875 * day;
    const double rough = (high - low) / (most + 1);
    std::vector<std::pair<double, std::string>> ticks;
    if (rough < 0.5 || std::max(-low, high) > 2e11) {
        ticks = even_ticks(low, high, most);
        for (auto& [value, text] : ticks) text = date_text(value);
        return ticks;
    }
    for (const double step :
         {1.0,        2.0,         5.0,         10.0,        15.0,    30.0,     minute,   2 * minute,
          5 * minute, 10 * minute, 15 * minute, 30 * minute, hour,    2 * hour, 3 * hour, 6 * hour,
          12 * hour,  day,         2 * day,     4 * day,     7 * day, 14 * day}) {
        if (step < rough) continue;
        for (auto k = static_cast<std::int64_t>(std::ceil(low / step)); static_cast<double>(k) * step <= high;
             ++k)
            ticks.emplace_back(static_cast<double>(k) * step, date_text(static_cast<double>(k) * step));
        return ticks;
    }
    constexpr std::array steps{1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12000, 24000, 60000};
    const int step =
        *std::find_if(steps.begin(), steps.end() - 1, [&](int months) { return months * month >= rough; });
    // Months are counted from the year 0.
    for (int months = (static_cast<int>(std::floor((low / month + 1970 * 12) / step)) - 1) * step;;
         months += step) {
        const chrono::sys_days start = (chrono::year(0) / 1 + chrono::months(months)) / 1;
        const double value = day * static_cast<double>(start.time_since_epoch().count());
        if (value > high) return ticks;
        const std::string text = date_text(value);
        if (value >= low) ticks.emplace_back(value, text.substr(0, text.size() - (step < 12 ? 3 : 6)));
    }
}

}  // namespace

std::vector<Tick> ticks_of(const ColorKey& key, int most) {
    const auto [low, high] = std::minmax(key.range[0], key.range[1]);
    if (!(high / 2 - low / 2 > 1e-14 * std::abs(high) + 1e-300))
        return {{0.5, key.dates ? date_text(low) : with_minus_signs(fmt::format("{:g}", low))}};
    const auto scaled = [&](double value) { return key.logarithmic ? std::log(value) : value / 2; };
    std::vector<Tick> ticks;
    for (auto& [value, text] : (key.dates         ? date_ticks
                                : key.logarithmic ? ratio_ticks
                                                  : even_ticks)(low, high, most))
        ticks.push_back({(scaled(value) - scaled(key.range[0])) / (scaled(key.range[1]) - scaled(key.range[0])),
                         std::move(text)});
    return ticks;
}

}  // namespace filigree
