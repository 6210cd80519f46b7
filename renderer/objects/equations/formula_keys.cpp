#include "renderer/objects/equations/formula_keys.hpp"

#include <fmt/ranges.h>
#include "primitives/text/formula_tokens.hpp"
#include "renderer/keys/spelling.hpp"

namespace filigree {
namespace {

std::optional<Parameter> typed_range(const std::string& name, const Setting& value) {
    const bool is_span = value.is_text() && (value.text().find("..") != std::string::npos ||
                                             value.text().find(" to ") != std::string::npos);
    if (!is_span && !value.is_list()) return std::nullopt;
    const std::vector<Setting> ends = value.items(split_span);
    if (ends.size() != 2) value.reject("a number, or a range such as \"2.8..4\"");
    Parameter range{name, ends[0].number(any_number), ends[1].number(any_number)};
    if (range.value == range.last)
        value.fail(fmt::format("{} is a range, and its two ends may not be the same", value.key()));
    return range;
}

}  // namespace

TypedFormula typed_formula(std::string text, const Source& source, std::string key) {
    const auto report = [text, source, key = std::move(key)](const FormulaError& error) {
        const std::string cause = fmt::format("{}: {}", key, error.what());
        // The search is kept near the value, since escapes may spell the formula otherwise there.
        constexpr std::size_t nearby = 8 * max_formula_length;
        const std::string_view rest = source.file && !source.file->text().empty()
                                          ? source.file->text().substr(source.offset, nearby)
                                          : "";
        if (const std::size_t at = rest.find(text); at != std::string_view::npos && !rest.empty())
            throw InputError(source.file->locate(rest.substr(at + error.offset)), cause);
        const TextFile alone("formula", text);
        const std::string pointed =
            InputError(alone.locate(alone.text().substr(std::min(error.offset, alone.text().size()))), "")
                .what();
        const Location where = source.location();
        throw InputError({where.file.empty() ? key : where.file, where.line},
                         (where.file.empty() ? error.what() : cause) +
                             pointed.substr(std::min(pointed.find('\n'), pointed.size())));
    };
    return {std::move(text), report};
}

Kind<TypedFormula> formula_kind() {
    return {[](const Setting& value, TypedFormula& field) {
                field = typed_formula(value.text(), value.source(), value.key());
            },
            [](const TypedFormula& field) { return Value(field.text); }};
}

Kind<std::vector<TypedFormula>> formula_list(std::size_t most, const std::string& separators) {
    const auto read = [most, separators](const Setting& value, std::vector<TypedFormula>& field) {
        field.clear();
        if (value.is_unset() && !value.is_number()) return;
        value.check_syntax();
        for (const Setting& item : value.is_list() ? value.items() : std::vector{value}) {
            std::string text = item.text();
            for (const char separator : separators) std::ranges::replace(text, separator, separators[0]);
            for (std::string& part : split_outside_brackets(text, separators[0])) {
                if (!part.empty()) field.push_back(typed_formula(std::move(part), item.source(), item.key()));
            }
        }
        if (field.empty() || field.size() > most)
            value.fail(
                fmt::format("{} must have 1 to {} formulas, but has {}", value.key(), most, field.size()));
    };
    const auto get = [](const std::vector<TypedFormula>& field) {
        Value::List texts;
        for (const TypedFormula& formula : field) texts.emplace_back(formula.text);
        return texts.empty() ? Value() : Value(std::move(texts));
    };
    return {read, get};
}

Kind<std::vector<Parameter>> parameter_table() {
    const auto read = [](const Setting& table, std::vector<Parameter>& field) {
        field.clear();
        if (table.is_unset()) return;
        table.check_syntax();
        if (!table.is_table()) table.reject("a table, as in { a = 1.4, b = 0.3 }");
        for (const auto& [name, value] : table.table()) {
            if (name.empty() || name_length(name) != name.size())
                table.fail_at_key(
                    name, fmt::format(
                              "{} cannot name a parameter: a name is a letter, and then letters, digits and _",
                              in_quotes(name)));
            if (value.is_nothing() || (value.is_table() && value.table().empty())) continue;
            const std::optional<Parameter> range = typed_range(name, value);
            field.push_back(range ? *range : Parameter{name, value.number(any_number)});
        }
        if (field.size() > max_parameters)
            table.fail(fmt::format("a system may have at most {} parameters", max_parameters));
    };
    const auto get = [](const std::vector<Parameter>& field) {
        Value::Table table;
        for (const Parameter& each : field)
            table.emplace_back(each.name,
                               each.last ? Value(Value::List{each.value, *each.last}) : Value(each.value));
        return table.empty() ? Value() : Value(std::move(table));
    };
    return {read, get};
}

Kind<std::vector<double>> number_list() {
    const auto read = [](const Setting& value, std::vector<double>& field) {
        // A table such as {1 = 0.5} is what --set makes of one item of a list that the scene leaves out.
        if (value.is_table()) value.reject("a whole list of numbers");
        field.clear();
        for (const Setting& item : value.items()) field.push_back(item.number(any_number));
    };
    return {read, [](const std::vector<double>& field) { return Value::list_of(field); }};
}

std::vector<Parameter> with_usual_parameters(const std::string& system, std::vector<Parameter> usual,
                                             const std::vector<Parameter>& given, const Checker& checks) {
    std::vector<std::string> names;
    std::ranges::transform(usual, std::back_inserter(names), &Parameter::name);
    for (const Parameter& parameter : given) {
        const std::optional<std::size_t> found = find_word(latin_name(parameter.name), names);
        checks.require(found.has_value(), "parameters",
                       fmt::format("{} has no parameter {}; it has {}", system, in_quotes(parameter.name),
                                   names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
        usual[*found] = {names[*found], parameter.value, parameter.last};
    }
    return usual;
}

void warn_of_unused(const Parameter& parameter, Checker& checks) {
    checks.warn(checks.origin.keys.at("parameters")
                    .warning(fmt::format("{}.parameters.{} is not used: no formula has it, in that letter case",
                                         checks.origin.name, parameter.name)));
}

}  // namespace filigree
