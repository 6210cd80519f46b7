// A scene's objects as stored geometry in world space, for exports and for programs.
#pragma once

#include "primitives/formats/export_part.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/scene/description.hpp"

namespace filigree {

/// Refuses a file of that size, if it is past the limit.
void check_export_size(double bytes, const Location& where, const std::string& what, const std::string& remedy);

class Cargo {
public:
    struct Item {
        const Object* object;
        Model model;
        Body body = {};  ///< Once it is generated.
    };

    Cargo(const Description& described, Session& reported) : scene(described), session(reported) {}

    Loading loading(const Object& object);
    Item load(const Object& object);
    /// All but the floors.
    std::vector<Item> load_all();
    /// After checking that they are not too large for a file or for memory.
    void generate(std::vector<Item>& items) const;
    /// It refers to the item's body.
    ExportPart part_of(const Item& item) const;

    const Description& scene;
    Session& session;

private:
    Memo memo_;
};

}  // namespace filigree
