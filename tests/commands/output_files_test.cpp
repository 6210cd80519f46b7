#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <csignal>
#include <thread>

#include "primitives/io/write/output_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words speck{"hilbert", "--size", "24x18", "--samples", "1"};
const Words render_speck = Words{"render"} + speck;
const Words slow_still{
    "render", "torus", "--size", "96x72", "--threads", "1", "-o", "a.png", "--checkpoint-every", "0.02"};

/// In the script, "$@" is the filigree command.
Words in_shell(const std::string& script, const Words& arguments) {
    return Words{"bash", "-c", script, "bash"} + program("filigree", arguments);
}

void await_file(const fs::path& file) {
    for (int waited = 0; waited < 60000 && !fs::exists(file); ++waited)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    REQUIRE(fs::exists(file));
}

}  // namespace

TEST_CASE("outputs that are devices, pipes or open files are written in place") {
    const Workspace workspace;
    for (const auto& [name, redirection] : {std::pair("/dev/stdout", ">>"), std::pair("/dev/stderr", "2>>"),
                                            std::pair("/dev/fd/7", "7>>"), std::pair("my.log", ">>")}) {
        write_file("my.log", "earlier\n");
        CHECK(run(in_shell(fmt::format("\"$@\" {}my.log", redirection),
                           render_speck + Words{"-q", "--stats", name}))
                  .status == 0);
        CHECK(bytes_of("my.log").starts_with("earlier\n{"));
    }
    CHECK_HAS(run(in_shell("\"$@\" | cat", render_speck + Words{"--stats", "/dev/stdout"})).output, "\"rays\"");

    // An EXR's writer goes back in its file, which a pipe does not allow.
    REQUIRE(run({"mkfifo", "pipe.exr"}).status == 0);
    Process reader({"timeout", "60", "cat", "pipe.exr"});
    succeed(render_speck + Words{"-o", "pipe.exr", "-o", "file.exr"});
    CHECK((reader.wait().output == bytes_of("file.exr")));
    CHECK(fs::is_fifo("pipe.exr"));

    CHECK(run(in_shell("\"$@\" 2>&- >&-", render_speck + Words{"-o", "unheard.exr"})).status == 0);
    CHECK((bytes_of("unheard.exr") == bytes_of("file.exr")));
}

TEST_CASE("outputs may not replace each other or an input, by any spelling") {
    const Workspace workspace;
    fs::copy_file(source_file("scenes/models/patch.bpt"), "a.bpt");
    fs::copy_file(source_file("tests/data/faults/dir.exr"), "2.exr");
    fs::create_symlink("x.png", "dangling.png");
    fs::create_directory_symlink(".", "here");
    const Words before = names_in(".");
    const Words frames = Words{"turntable", "--frames", "3"} + speck;
    for (const auto& [command, cause] : std::vector<std::pair<Words, std::string>>{
             {render_speck + Words{"-o", "x.png", "--stats", "x.png"}, "are the same file"},
             {render_speck + Words{"--stats", "here/hilbert.png"}, "are the same file"},
             {render_speck + Words{"-o", "x.png", "-o", "absent/../dangling.png"}, "are the same file"},
             {render_speck + Words{"-o", "x.png", "-o", "x.png.checkpoint.exr"}, "are the same file"},
             {render_speck + Words{"-o", "x.png", "--stats", "x.png/s.json"}, "has the name of its folder"},
             {frames + Words{"-o", "%d.png", "--stats", "2.png"}, "are the same file"},
             {frames + Words{"-o", "%d.png", "--video", "v.gif", "--stats", "v.gif"}, "are the same file"},
             {frames + Words{"-o", "%d.exr", "--set", R"(light.0={type="environment", file="2.exr"})"},
              "is an input"},
             {{"export", "a.bpt", "-o", "absent/../a.bpt"}, "is an input"}}) {
        INFO(shell_command(command));
        const Process::Result result = filigree(command);
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, cause);
        CHECK(names_in(".") == before);
    }
}

TEST_CASE("outputs may start with a tilde for the home folder") {
    const Workspace workspace;
    const Words at_home{"env", "HOME=" + (fs::current_path() / "100%d").string()};
    CHECK(run(at_home +
              program("filigree", render_speck + Words{"--output=~/x.png", "--stats=~/s.json", "-o", "~y.png"}))
              .status == 0);
    CHECK(
        run(at_home + program("filigree",
                              Words{"turntable", "--frames=1", "--output=~/%d.png", "--video=~/v.gif"} + speck))
            .status == 0);
    CHECK(names_in(".") == Words{"100%d", "~y.png"});
    CHECK(names_in("100%d") == Words{"0.png", "s.json", "v.gif", "x.png"});
}

TEST_CASE("outputs keep their mode, and their links") {
    const Workspace workspace;
    for (const int mode : {0600, 0664, 0444}) {
        write_file("kept", "old");
        fs::permissions("kept", static_cast<fs::perms>(mode));
        write_file("kept", "new");
        CHECK(bytes_of("kept") == "new");
        CHECK(static_cast<int>(fs::status("kept").permissions()) == mode);
    }
    fs::create_directory("links");
    fs::create_symlink("second", "links/first");
    fs::create_symlink("../far/away", "links/second");
    write_file("links/first", "through");
    CHECK(fs::is_symlink("links/first"));
    CHECK(fs::is_symlink("links/second"));
    CHECK(bytes_of("far/away") == "through");
    fs::create_symlink("loop", "loop");
    CHECK_HAS(refusal([] { check_writable("loop"); }), "cannot write loop: too many levels");
}

TEST_CASE("outputs in the making are removed only when their writer is dead") {
    const Workspace workspace;
    OutputFile live("live");
    const std::string name = live.temporary_path().filename().string();
    // In another container, this process's number means nothing, or another process. So only the lock can tell
    // the live file from a dead one, even under a name with a number that no process has.
    const std::string machine = name.substr(0, name.rfind('-') + 1);
    const std::string foreign = machine + "99999999-0.partial";
    fs::create_hard_link(name, foreign);
    write_file(machine + "x0123456789abcdef.partial", "dead");
    write_file(machine + "99999999-1.partial", "dead, of version 1.0");
    succeed(render_speck);
    CHECK(names_in(".") == Words{foreign, name, "hilbert.png"});
    live.commit();
}

TEST_CASE("a render outlives the reader of its messages, and a checkpoint that cannot be written") {
    const Workspace workspace;
    CHECK(run(in_shell(R"("$@" 2>&1 | true; exit "${PIPESTATUS[0]}")", slow_still)).status == 0);
    const std::string picture = bytes_of("a.png");
    fs::remove("a.png");

    // There is room for the picture, but not for the film.
    const Process::Result cramped = run(in_shell("ulimit -f 20 && exec \"$@\"", slow_still));
    CHECK(cramped.status == 0);
    CHECK_HAS(cramped.errors, "warning: the checkpoint is not saved: cannot write a.png.checkpoint.exr");
    CHECK((bytes_of("a.png") == picture));
    CHECK(names_in(".") == Words{"a.png"});
}

TEST_CASE("a denoised picture that cannot be written leaves its film as it was traced") {
    const Workspace workspace;
    fs::create_directory("gone");
    const Words slow = Words{"render",
                             "torus",
                             "--size",
                             "96x72",
                             "--threads",
                             "1",
                             "--set",
                             "image.denoise=true",
                             "--checkpoint-every",
                             "0.02",
                             "-o",
                             "a.exr",
                             "-o"};
    succeed(slow + Words{"calm.png"});
    const std::string picture = bytes_of("a.exr");

    Process render(program("filigree", slow + Words{"gone/a.png"}));
    await_file("a.exr.checkpoint.exr");
    fs::remove_all("gone");
    write_file("gone", "no folder");
    CHECK_HAS(render.wait().errors, "the same command resumes from a.exr.checkpoint.exr");
    CHECK_HAS(succeed(slow + Words{"again.png"}).errors, "resuming from");
    CHECK((bytes_of("a.exr") == picture));
}

TEST_CASE("a render is saved on the signals of terminals and batch systems") {
    const Workspace workspace;
    for (const int signal : {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU}) {
        fs::remove("a.png.checkpoint.exr");
        Process render(Words{"env", "--default-signal"} +
                       program("filigree", slow_still + Words{"--samples", "100000"}));
        await_file("a.png.checkpoint.exr");
        render.signal(signal);
        const Process::Result result = render.wait();
        CHECK(result.status == 130);
        CHECK_HAS(result.errors, "the same command resumes from a.png.checkpoint.exr");
    }
    fs::remove("a.png.checkpoint.exr");
    Process immune(Words{"nohup"} + program("filigree", slow_still + Words{"--samples", "256"}));
    await_file("a.png.checkpoint.exr");
    immune.signal(SIGHUP);
    CHECK(immune.wait().status == 0);
}

TEST_CASE("images are valid whatever their scene is called, and are known again") {
    const Workspace workspace;
    const std::string model = bytes_of(source_file("scenes/models/patch.bpt"));
    for (const auto& [name, recorded] :
         {std::pair("Sierpiński.bpt", "Sierpiński.bpt"), std::pair("B\xE9zier.bpt", "Bézier.bpt")}) {
        fs::remove_all("f");
        write_file(name, model);
        const Words batch{"turntable", name,       "--size", "16x12",   "--samples",
                          "1",         "--frames", "1",      "--set",   "object.0.iterations=2",
                          "-o",        "f/%d.png", "-o",     "f/%d.exr"};
        succeed(batch);
        const Process::Result checked = run({"pngcheck", "f/0.png"});
        INFO(checked.output);
        CHECK(checked.status == 0);
        CHECK(bytes_of("f/0.png").find("iTXtFiligreeScene") != std::string::npos);
        for (const char* file : {"f/0.png", "f/0.exr"}) {
            const ImageHeader header = read_image_header(file);
            CHECK(header.text.at("FiligreeScene") == recorded);
            CHECK_HAS(header.text.at("FiligreeSettings"), recorded);
        }
        CHECK(bytes_of("f/0.exr").find("capDate") == std::string::npos);
        CHECK_HAS(succeed(batch).errors, "skipping 1 finished frames");

        // Version 1.0 stored a name's bytes as they were.
        Image old = read_image("f/0.exr");
        std::string& record = old.header.text["FiligreeSettings"];
        record.replace(record.find(recorded), std::string_view(recorded).size(), name);
        write_image(
            "f/0.exr",
            {16, 12, old.header.channels, std::vector(4, ChannelType::single), {{"FiligreeSettings", record}}},
            [&](int, int, void* rows) { std::ranges::copy(old.values, static_cast<float*>(rows)); });
        CHECK_HAS(succeed(batch).errors, "skipping 1 finished frames");
    }
}

TEST_CASE("images hold the id layer under a name that Blender reads too") {
    const Workspace workspace;
    succeed(render_speck + Words{"-o", "a.exr", "--set", "image.layers=id", "--set", "object.0.radius=0.05"});
    const Image image = read_image("a.exr");
    REQUIRE(image.channel("id") >= 0);
    REQUIRE(image.channel("id.X") >= 0);
    CHECK(mean_of(image, image.channel("id")) > 0.1);
    CHECK(mean_of(image, image.channel("id.X")) == mean_of(image, image.channel("id")));
}

TEST_CASE("labels have the letters given, as plain text, in any locale") {
    const Typeface face{"DejaVu Sans", 20};
    const auto amount = [&](const std::string& text) {
        double ink = 0;
        for (const std::uint32_t pixel :
             image_library().paint_marks({TextMark{text, face, {}, 150, 28}}, 300, {0, 40}))
            ink += pixel >> 24U;
        return ink;
    };
    // Greek and Cyrillic letters that look like Latin ones; an accent is the same ink, combined or alone.
    CHECK(amount("\u039F\u0410") == Approx(amount("OA")).epsilon(0.02));
    CHECK(amount("é") == Approx(amount("e") + amount("´")).epsilon(0.03));
    CHECK(amount("n\u0301") == amount("ń"));
    CHECK(amount("<b>a</b> &amp;") > 5 * amount("a"));
    CHECK(image_library().measure_text("α = 30°, n ≤ 4", face).missing == 0);

    const Workspace workspace;
    const Words sheet = Words{"sheet", "--vary", "image.seed=1,2"} + speck +
                        Words{"--size", "90x18", "--label", "α ≤ 30°", "--label"};
    const Process::Result plain =
        run(Words{"env", "LC_ALL=C"} + program("filigree", sheet + Words{"B\xE9zier", "-o", "a.png"}));
    CHECK(plain.errors.find("label") == std::string::npos);
    run(Words{"env", "LC_ALL=sr_RS.UTF-8", "LANGUAGE=sr"} +
        program("filigree", sheet + Words{"Bézier", "-o", "b.png"}));
    CHECK((bytes_of("a.png") == bytes_of("b.png")));
    CHECK_HAS(succeed(sheet + Words{"\U0010FFF0", "-o", "c.png"}).errors, "no font has 1 of the characters");
}

TEST_CASE("info on many curves costs little more than on one") {
    const Workspace workspace;
    const auto seconds_for = [](int count) {
        std::string scene;
        for (int i = 0; i < count; ++i) {
            scene += fmt::format(
                "[[object]]\ntype = \"curves\"\norders = [1, 3]\nradius = {}\ntranslate = [{}, 0, 0]\n",
                0.01 + 1e-7 * i, 3 * i);
        }
        write_file("many.toml", scene);
        // Processor time, which other work on the machine does not lengthen.
        const Process::Result result =
            run(in_shell("TIMEFORMAT=%U; time \"$@\"", {"info", "many.toml", "--json", "--threads", "1"}));
        const auto objects = nlohmann::json::parse(result.output)["objects"];
        REQUIRE(std::ssize(objects) == count);
        for (const auto& object : objects)
            CHECK(object["coverage"].get<double>() == Approx(0.128).margin(0.01));
        return std::stod(result.errors);
    };
    CHECK(seconds_for(100) < 15 * seconds_for(1));
}

}  // namespace filigree::test
