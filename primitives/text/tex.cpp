#include "primitives/text/tex.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cctype>
#include <optional>
#include <utility>
#include "primitives/base/error.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

// Each table lists the names of commands, each followed by what it stands for.
constexpr std::string_view italic_symbols =
    "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ "
    "lambda λ mu μ nu ν xi ξ omicron ο pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ "
    "varphi φ chi χ psi ψ omega ω";
constexpr std::string_view upright_symbols =
    "Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω infty ∞ partial ∂ "
    "nabla ∇ hbar ℏ ell ℓ Re ℜ Im ℑ aleph ℵ AA Å degree ° prime ′ dagger † emptyset ∅ forall ∀ exists ∃ "
    "neg ¬ sum ∑ prod ∏ int ∫ oint ∮ ldots … dots … cdots ⋯ langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ "
    "rceil ⌉ vert | lvert | rvert | Vert ‖ | ‖ angle ∠ triangle △ square □ odot ⊙ { { } } % % & & # # _ _ $ $ "
    "backslash \\";
constexpr std::string_view binary_signs =
    "pm ± mp ∓ times × cdot · div ÷ circ ∘ ast ∗ star ⋆ bullet • oplus ⊕ otimes ⊗ cup ∪ cap ∩ wedge ∧ vee ∨";
constexpr std::string_view relation_signs =
    "le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ sim ∼ simeq ≃ cong ≅ equiv ≡ propto ∝ ll ≪ gg ≫ lesssim ≲ "
    "gtrsim ≳ in ∈ notin ∉ subset ⊂ subseteq ⊆ perp ⊥ parallel ∥ mid | to → rightarrow → leftarrow ← "
    "leftrightarrow ↔ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔ mapsto ↦ uparrow ↑ downarrow ↓";
constexpr std::string_view accent_marks =
    "dot \u0307 ddot \u0308 hat \u0302 widehat \u0302 bar \u0304 overline \u0305 tilde \u0303 vec \u20D7";
constexpr std::string_view blackboard_letters = "C ℂ H ℍ N ℕ P ℙ Q ℚ R ℝ Z ℤ";
constexpr std::string_view calligraphic_letters = "B ℬ E ℰ F ℱ H ℋ I ℐ L ℒ M ℳ R ℛ";
constexpr std::string_view space_widths = ", 0.17 : 0.22 ; 0.28 ! -0.17 quad 1 qquad 2";
constexpr std::string_view function_names =
    " sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan exp log ln lg min max det dim lim sup "
    "inf "
    "arg deg ";

std::optional<std::string_view> tex_meaning(std::string_view table, std::string_view name) {
    for (auto entry = take_word(table); !entry.empty(); entry = take_word(table)) {
        if (const std::string_view meaning = take_word(table); entry == name) return meaning;
    }
    return std::nullopt;
}

bool is_tex_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Sets the formula between a pair of dollar signs.
class FormulaSetter {
public:
    FormulaSetter(std::string_view formula, TextLine& runs) : rest_(formula), runs_(runs) {}

    void set_all() {
        set_list({}, 0);
        if (!rest_.empty()) throw InputError("a } has no { before it");
    }

private:
    struct Style {
        bool upright = false, bold = false;
        bool is_text = false;  // Whether blanks and hyphens are kept as they are.
        double size = 1, rise = 0;
    };

    void add(std::string_view text, const Style& style, bool is_letter = false) {
        TextRun run{std::string(text),        is_letter && !style.upright, style.bold, style.size, style.rise,
                    std::exchange(space_, 0), std::exchange(stack_on_, -1)};
        if (std::exchange(after_function_, false) && text != "(" && text != "[" && style.rise == function_rise_)
            run.space += 0.17 * style.size;
        after_operand_ = text != "(" && text != "[" && text != ",";
        const auto continues = [&](const TextRun& last) {
            return run.space == 0 && run.stacked_on < 0 && last.italic == run.italic && last.bold == run.bold &&
                   last.size == run.size && last.rise == run.rise;
        };
        if (!runs_.empty() && continues(runs_.back())) {
            runs_.back().text += text;
        } else {
            runs_.push_back(std::move(run));
        }
    }

    /// As in TeX, a sign has space on both sides, unless it is in a script or has no operand before it.
    void add_sign(std::string_view sign, const Style& style, bool is_relation) {
        const double space = style.size < 1 || !(is_relation || after_operand_) ? 0 : is_relation ? 0.25 : 0.18;
        if (!runs_.empty()) space_ += space;
        add(sign, style);
        space_ = space;
        after_operand_ = false;
    }

    std::string_view take_character() {
        std::size_t length = 1;
        while (length < rest_.size() && (static_cast<unsigned char>(rest_[length]) & 0xC0U) == 0x80) ++length;
        const std::string_view character = rest_.substr(0, length);
        rest_.remove_prefix(length);
        return character;
    }

    void skip_blanks() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

    void set_list(Style style, int depth) {
        int script_start = -1;
        std::string scripts;
        while (!rest_.empty() && rest_[0] != '}') {
            const char c = rest_[0];
            if (c == ' ' && !style.is_text) {
                skip_blanks();
            } else if ((c == '^' || c == '_') && !style.is_text) {
                if (scripts.find(c) != std::string::npos)
                    throw InputError(fmt::format("{0} is used twice on one letter; write x{0}{{ab}}", c));
                scripts += c;
                stack_on_ = std::exchange(script_start, static_cast<int>(runs_.size()));
                if (stack_on_ >= std::ssize(runs_)) stack_on_ = -1;
                set_script(style, depth);
            } else {
                script_start = -1;
                scripts.clear();
                set_item(style, depth);
            }
        }
    }

    void set_script(Style style, int depth) {
        const std::string mark(take_character());
        const bool was_function = after_function_;
        skip_blanks();
        for (const std::string_view degree : {"\\circ", "{\\circ}", "\\prime", "{\\prime}"}) {
            if (mark != "^" || !rest_.starts_with(degree)) continue;
            // These two signs are small and raised already.
            rest_.remove_prefix(degree.size());
            return add(degree.find('c') != std::string_view::npos ? "°" : "′", style);
        }
        style.rise += (mark == "^" ? 0.4 : -0.2) * style.size;
        style.size = std::max(0.7 * style.size, 0.5);
        set_argument(mark, style, depth);
        stack_on_ = -1;
        after_operand_ = true;
        after_function_ = was_function;
    }

    void set_argument(const std::string& command, Style style, int depth) {
        skip_blanks();
        if (rest_.empty() || rest_.find_first_of("}^_") == 0)
            throw InputError(fmt::format("{} has nothing after it", command));
        set_item(style, depth + 1);
    }

    /// Sets a character, a command with its argument, or a group. A command such as \rm changes `style`.
    void set_item(Style& style, int depth) {
        if (constexpr int deepest = 40; depth > deepest) throw InputError("its groups are nested too deeply");
        const std::string_view item = take_character();
        if (item == "{") {
            set_list(style, depth + 1);
            if (rest_.empty()) throw InputError("a { is not closed");
            rest_.remove_prefix(1);
        } else if (item == "\\") {
            set_command(style, depth);
        } else if (item == "~") {
            add(" ", style);
        } else if (style.is_text) {
            add(item, style, true);
        } else if (item == "+" || item == "-" || item == "=" || item == "<" || item == ">") {
            add_sign(item == "-" ? "−" : item, style, item != "+" && item != "-");
        } else {
            const bool is_small_greek = item >= "α" && item <= "ω";
            add(item == "'" ? "′" : item == "*" ? "∗" : item, style, is_tex_letter(item[0]) || is_small_greek);
            if (item == "," && style.size == 1) space_ = 0.17;
        }
    }

    std::string take_command() {
        if (rest_.empty()) throw InputError("it ends in a \\");
        std::string name(take_character());
        while (is_tex_letter(name[0]) && !rest_.empty() && is_tex_letter(rest_[0])) name += take_character();
        if (is_tex_letter(name[0])) skip_blanks();
        return name;
    }

    bool set_symbol(const std::string& name, const Style& style) {
        if (const auto letter = tex_meaning(italic_symbols, name)) {
            add(*letter, style, true);
        } else if (const auto symbol = tex_meaning(upright_symbols, name)) {
            add(*symbol, style);
        } else if (const auto binary = tex_meaning(binary_signs, name)) {
            add_sign(*binary, style, false);
        } else if (const auto relation = tex_meaning(relation_signs, name)) {
            add_sign(*relation, style, true);
        } else if (const auto width = tex_meaning(space_widths, name)) {
            space_ += style.size * parse_number(*width).value_or(0);
        } else if (name == " ") {
            add(" ", style);
        } else if (function_names.find(" " + name + " ") != std::string_view::npos) {
            if (after_operand_) space_ += 0.17 * style.size;
            add(name, style);
            after_function_ = true;
            function_rise_ = style.rise;
        } else {
            return false;
        }
        return true;
    }

    /// Sets a command's argument, and returns its first character's place, which is at the end of the last run.
    std::size_t set_one_letter(const std::string& command, const Style& style, int depth) {
        const auto count_letters = [&] {
            std::size_t count = 0;
            for (const TextRun& run : runs_) count += std::ranges::count_if(run.text, starts_character);
            return count;
        };
        const std::size_t before = count_letters();
        set_argument(command, style, depth);
        if (count_letters() != before + 1) throw InputError(fmt::format("{} takes a single letter", command));
        const std::string& text = runs_.back().text;
        return text.rend() - std::find_if(text.rbegin(), text.rend(), starts_character) - 1;
    }

    /// Whether a byte begins a character other than a combining accent.
    static bool starts_character(char c) {
        const auto byte = static_cast<unsigned char>(c);
        return (byte & 0xC0U) != 0x80 && byte != 0xCC;
    }

    void set_command(Style& style, int depth) {
        const std::string name = take_command(), command = "\\" + name;
        if (set_symbol(name, style)) return;
        const auto is_any = [&](std::initializer_list<std::string_view> names) {
            return std::ranges::count(names, name) > 0;
        };
        Style inner = style;
        inner.upright = !is_any({"mathit", "textit", "it", "boldsymbol", "bm"});
        inner.bold = is_any({"mathbf", "textbf", "bf", "boldsymbol", "bm"});
        inner.is_text = name.starts_with("text") || name == "mbox";
        if (const auto accent = tex_meaning(accent_marks, name)) {
            set_one_letter(command, style, depth);
            runs_.back().text += *accent;
        } else if (is_any({"mathbb", "mathcal"})) {
            const std::size_t place = set_one_letter(command, inner, depth);
            const std::string letter = runs_.back().text.substr(place);
            const auto found =
                tex_meaning(name == "mathbb" ? blackboard_letters : calligraphic_letters, letter);
            if (!found) throw InputError(fmt::format("{} has no letter {}", command, letter));
            runs_.back().text.replace(place, letter.size(), *found);
        } else if (is_any({"mathrm", "mathsf", "mathit", "mathbf", "boldsymbol", "bm", "operatorname", "text",
                           "textrm", "textit", "textbf", "mbox"})) {
            set_argument(command, inner, depth);
        } else if (is_any({"rm", "it", "bf"})) {
            style = inner;
        } else if (is_any({"left", "right"})) {
            if (rest_.starts_with('.')) rest_.remove_prefix(1);
        } else {
            throw InputError(fmt::format("{} is not supported{}", command,
                                         name.ends_with("frac") ? "; write a/b"
                                         : name == "sqrt"       ? "; write x^{1/2}, or the sign √"
                                                                : ""));
        }
    }

    std::string_view rest_;
    TextLine& runs_;
    double space_ = 0;   // The space before the next run.
    int stack_on_ = -1;  // TextRun::stacked_on of the next run.
    bool after_operand_ = false, after_function_ = false;
    double function_rise_ = 0;
};

/// In double quotes, TOML and Python turn the start of \theta into a tab, and that of \rho into a carriage
/// return. A formula has no use for those, so they are turned back.
std::string with_backslashes(std::string_view formula) {
    constexpr std::string_view controls = "\a\b\t\n\v\f\r", letters = "abtnvfr";
    std::string text;
    for (const char c : formula) {
        const std::size_t found = controls.find(c);
        text += found == std::string_view::npos ? std::string{c} : std::string{'\\', letters[found]};
    }
    return text;
}

}  // namespace

std::vector<TextLine> parse_tex(std::string_view text) {
    std::vector<TextLine> lines(1);
    for (std::size_t at = 0; at < text.size(); ++at) {
        TextLine& runs = lines.back();
        if (text[at] == '\n') {
            lines.emplace_back();
        } else if (text[at] == '$') {
            std::size_t end = at + 1;
            while (end < text.size() && text[end] != '$') end += text[end] == '\\' ? 2 : 1;
            if (end >= text.size()) throw InputError("a $ is not closed; for a dollar sign, write \\$");
            FormulaSetter(with_backslashes(text.substr(at + 1, end - at - 1)), runs).set_all();
            at = end;
        } else {
            if (text.substr(at).starts_with("\\$")) ++at;
            if (runs.empty() || runs.back().italic || runs.back().bold || runs.back().size != 1)
                runs.emplace_back();
            runs.back().text += text[at];
        }
    }
    return lines;
}

}  // namespace filigree
