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

int leading_power(double value) {
    return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
}

/// The power of ten of the last digit that these values need, if they are to be right to `precision`.
int last_power(const std::vector<double>& values, double precision) {
    int power = leading_power(precision) + 16;
    const auto is_round = [&](double value) {
        return std::abs(std::remainder(value, std::pow(10.0, power))) <= precision + 4e-16 * std::abs(value);
    };
    while (!std::ranges::all_of(values, is_round)) --power;
    return power;
}

/// Writes the values, which are in ascending order, with the digits from the power `last` up. If they would be
/// long, they share an offset, or a power of ten, or both.
AxisTicks with_texts(const std::vector<double>& values, int last) {
    const auto first_power = [&](double offset) {
        const double largest = std::max(std::abs(values.front() - offset), std::abs(values.back() - offset));
        return largest > 0 ? std::max(leading_power(largest), last) : 0;
    };
    const auto is_long = [&](int first) {
        return std::max(first, 0) - std::min(last, 0) >= (last < 0 ? 5 : 6);
    };
    double offset = 0;
    const double span = values.back() - values.front();
    if (const int first = first_power(0); is_long(first) && span > 0 && first - leading_power(span) >= 3) {
        const double unit = std::pow(10.0, leading_power(span) + 1);
        offset = unit * std::trunc((values.front() > 0 ? values.front() : values.back()) / unit +
                                   std::copysign(1e-9, values.front()));
    }
    const int first = first_power(offset),
              power = first > 5 || (first == 5 && last > 3) || first < -2 ? first : 0;
    AxisTicks axis;
    for (const double value : values) {
        std::string text =
            fmt::format("{:.{}f}", (value - offset) / std::pow(10.0, power), std::max(power - last, 0));
        axis.ticks.emplace_back(
            value, text.find_first_not_of("-0.") == std::string::npos ? "0" : with_minus_signs(text));
    }
    if (power != 0) axis.note = "×" + power_of_ten(power);
    if (offset != 0)
        axis.note += fmt::format("{}{}{}", power != 0 ? " " : "", offset > 0 ? "+" : "", plain_number(offset));
    return axis;
}

}  // namespace

std::string plain_number(double value) {
    if (value == 0) return "0";
    const int first = leading_power(value), last = last_power({value}, 2e-15 * std::abs(value));
    if (first >= -4 && (first < 6 || (first < 10 && last < 5)))
        return with_minus_signs(fmt::format("{:.{}f}", value, std::max(-last, 0)));
    const std::string digits = fmt::format("{:.{}f}", value / std::pow(10.0, first), std::max(first - last, 0));
    return (digits == "1" ? "" : with_minus_signs(digits) + "×") + power_of_ten(first);
}

AxisTicks axis_ticks(double low, double high, int most, bool dates) {
    if (dates) return {date_ticks(low, high, most)};
    std::vector<double> values;
    for (const auto& tick : even_ticks(low, high, most)) values.push_back(tick.first);
    if (values.size() < 2) return given_axis_ticks(values, low, high, false);
    // A step of 0.1 may come out as 0.0999 among values that have many digits.
    return with_texts(values, leading_power(1.1 * (values[1] - values[0])));
}

AxisTicks given_axis_ticks(std::vector<double> values, double low, double high, bool dates) {
    const double slack = 1e-9 * (high - low);
    std::erase_if(values, [&](double value) { return value < low - slack || value > high + slack; });
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.empty()) return {};
    // A value such as π is cut where a further digit could not be seen on the axis.
    const int finest = leading_power(high - low) - 3;
    AxisTicks axis = with_texts(values, std::max(last_power(values, slack), finest));
    if (!dates) return axis;
    for (auto& [value, text] : axis.ticks) text = date_text(value);
    return {axis.ticks};
}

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
