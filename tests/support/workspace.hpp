// Scratch folders, the project's files and its executables, for tests.
#pragma once

#include <filesystem>
#include <optional>

#include "primitives/base/error.hpp"
#include "renderer/platform/process.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// A new folder, which is the working folder until it goes.
class Workspace {
public:
    Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace();

private:
    fs::path before_, folder_;
};

fs::path source_file(const std::string& relative);

/// The public test files. Without them, it reports the test as skipped and returns nothing.
std::optional<fs::path> public_data();

std::string bytes_of(const fs::path& path);

/// The README and every page of the manual.
std::string whole_manual();

/// The names in a folder, hidden ones included, in order.
Words names_in(const fs::path& folder);

/// The command line of an executable that was built beside the tests.
Words program(const std::string& name, const Words& arguments);

inline Process::Result run(const Words& command) {
    return Process(command).wait();
}
inline Process::Result filigree(const Words& arguments) {
    return run(program("filigree", arguments));
}

/// Runs filigree, requires that it succeeds, and returns its result.
Process::Result succeed(const Words& arguments);

Words operator+(Words first, const Words& second);

inline const Warn ignore_warnings = [](const std::string&) {};

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal(const Work& work) {
    try {
        work();
    } catch (const InputError& error) {
        return error.what();
    }
    return "(it was not refused)";
}

}  // namespace filigree::test
