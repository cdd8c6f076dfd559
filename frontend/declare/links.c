// Links and multilinks: their declaration, and the code that keeps the two ends of each in step.
#include "frontend/declare/declarer.h"

// The methods that model code calls, where it mentions them.
static const struct {
    const char *name, *code;
} METHODS[] = {
    {"Add", "void $E::__@_Add($T __other) { __@_insert(__other); }"},
    {"Remove", "void $E::__@_Remove($T __other) { __@_erase(__other); }\n"
               "void $E::__@_Remove(int __position) {\n"
               "int __at = __position;\n"
               "$T __other = __op_LINK_NEXT(this, __at, $F);\n"
               "if (__other && __at == __position) __@_erase(__other);\n}"},
    {"RemoveAll", "void $E::__@_RemoveAll() { __@_clear(); }"},
    {"GetNext", "$T $E::__@_GetNext(int __at, int *__position) {\n"
                "$T __other = __op_LINK_NEXT(this, __at, $F);\n"
                "*__position = __at;\n"
                "return __other;\n}"},
    {"FinishAll", "void $E::__@_FinishAll() {\n"
                  "$( __other->Finish(); __op_LINK_ERASE(this, __other, $F); $) __@_changed();\n}"},
};

// What each end does to the other, for a reciprocal that is a link and for one that is a multilink.
static const struct {
    const char *on_change, *attach, *detach;
} RECIPROCALS[] = {
    {"if (__old) { $T __other = __old; $!if (__other->$r == this) __other->$r = nullptr; }\n"
     "if (__new) { $T __other = __new; $!if (__other->$r != this) __other->$r = this; }",
     "__other->$r = this;", "if (__other->$r == this) __other->$r = nullptr;"},
    {"if (__old) { $T __other = __old; $!__other->__$r_erase(this); }\n"
     "if (__new) { $T __other = __new; $!__other->__$r_insert(this); }",
     "__other->__$r_insert(this);", "__other->__$r_erase(this);"},
};

static Field *declare_end(Declarer *declarer, const Node *name, Entity *entity, Entity *target) {
    if (!member_is_new(declarer, entity, name))
        return NULL;
    ValueType type = {.name = TEXT(declarer, "%s_ptr", target->name), .enumeration = NONE, .target = target};
    AttributeKind kind = name->flags & FLAG_ARRAY ? ATTRIBUTE_MULTILINK : ATTRIBUTE_LINK;
    Field *field = field_add(declarer, entity, kind, name->name, NULL, type, name);
    field->essential = true;
    field->reciprocal = field;
    return field;
}

void declare_links(Declarer *declarer) {
    FOR_ISLANDS (declarer, node, NODE_LINK) {
        Entity *near = entity_expect(declarer, node->a->a), *far = node->b ? entity_expect(declarer, node->b->a) : near;
        if (!near || !far)
            continue;
        Field *first = declare_end(declarer, node->a, near, far);
        Field *second = node->b ? declare_end(declarer, node->b, far, near) : first;
        if (first && second) {
            first->reciprocal = second;
            second->reciprocal = first;
        }
    }
}

void maintain_link(Declarer *declarer, Field *link) {
    const char *code = RECIPROCALS[link->reciprocal->kind == ATTRIBUTE_MULTILINK].on_change;
    if (link->kind == ATTRIBUTE_LINK)
        subscribe(declarer, link, (Reaction){.code = code, .subject = link});
}

void write_multilink(Declarer *declarer, Field *multilink) {
    bool many = multilink->reciprocal->kind == ATTRIBUTE_MULTILINK;
    write_template(declarer, multilink, "void $E::__@_changed() {");
    write_reactions(declarer, &multilink->reactions);
    const char *core = TEXT(declarer,
                            "}\n"
                            "unsigned long $E::__@_size() { return __op_LINK_COUNT(this, $F); }\n"
                            "void $E::__@_insert($T __other) {\n"
                            "if (__other && __op_LINK_INSERT(this, __other, $F)) { __@_changed(); $!%s }\n}\n"
                            "void $E::__@_erase($T __other) {\n"
                            "if (__other && __op_LINK_ERASE(this, __other, $F)) { __@_changed(); $!%s }\n}\n"
                            "void $E::__@_clear() {\n"
                            "for (int __at = 0;; __at++) {\n"
                            "$T __other = __op_LINK_NEXT(this, __at, $F);\n"
                            "if (!__other) break;\n"
                            "__op_LINK_ERASE(this, __other, $F); $!%s\n}\n"
                            "__@_changed();\n}",
                            RECIPROCALS[many].attach, RECIPROCALS[many].detach, RECIPROCALS[many].detach);
    write_template(declarer, multilink, core);
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        if (is_mentioned(declarer, METHODS[i].name))
            write_template(declarer, multilink, METHODS[i].code);
}
