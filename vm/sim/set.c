// The counted B-tree behind an entity set.
//
// A leaf is a bare array of items, whose length its parent knows. A branch holds, for each child, the number of items
// up to and including it, and a fence: no item of the child is below it, and none of the child before reaches it.
// Full nodes are split on the way down, so running out of memory leaves a valid tree. A node that has become small is
// joined to a neighbour when the two fit in half a node, which bounds the waste without ever moving items back and
// forth.
#include "vm/sim/set.h"

#include <string.h>

#include "vm/sim/scalar.h"

enum { LEAF_ITEMS = 64, BRANCH_CHILDREN = 32, MAX_HEIGHT = 32, FIRST_CAPACITY = 2, UNUSED_END = INT32_MAX };

typedef struct {
    int32_t ends[BRANCH_CHILDREN]; // UNUSED_END after the last child, so a search can look at them all
    int32_t count;
    void *children[BRANCH_CHILDREN];
    SetItem fences[BRANCH_CHILDREN]; // the first is the branch's own, and searches do not read it
} Branch;

// The way from the root to an item, or to where it would be.
typedef struct {
    Branch *branches[MAX_HEIGHT];
    int32_t slots[MAX_HEIGHT];
    SetItem *leaf;
    int32_t size, at; // of the leaf, and in it
    int32_t first;    // the position of the leaf's first item
} Path;

static SetItem make_item(double key, int32_t id, uint32_t entity) {
    return (SetItem){real_to_order(key), (uint64_t)((uint32_t)id ^ 0x80000000U) << 32 | entity};
}

static bool precedes(SetItem a, SetItem b) {
    return ((__uint128_t)a.key << 64 | a.entity) < ((__uint128_t)b.key << 64 | b.entity);
}

// How many of the items are at or below `item`. The last is tried first, since new entities have the highest ids.
static inline int32_t count_up_to(const SetItem *items, int32_t count, SetItem item) {
    if (count == 0 || !precedes(item, items[count - 1]))
        return count;
    int32_t base = 0;
    while (count > 1) {
        int32_t half = count / 2;
        base += half & -(int32_t)!precedes(item, items[base + half - 1]);
        count -= half;
    }
    return base;
}

static int32_t child_start(const Branch *branch, int32_t slot) {
    return slot ? branch->ends[slot - 1] : 0;
}

static int32_t child_size(const Branch *branch, int32_t slot) {
    return branch->ends[slot] - child_start(branch, slot);
}

// Returns whether the item is there. `at` is then just past it.
static inline bool find(const Set *set, SetItem item, Path *path) {
    void *node = set->root;
    int32_t size = (int32_t)set->count, first = 0;
    for (int level = 0; level < set->height; level++) {
        Branch *branch = node;
        int32_t slot = count_up_to(branch->fences + 1, branch->count - 1, item);
        path->branches[level] = branch;
        path->slots[level] = slot;
        first += child_start(branch, slot);
        size = child_size(branch, slot);
        node = branch->children[slot];
    }
    path->leaf = node;
    path->size = size;
    path->first = first;
    path->at = count_up_to(path->leaf, size, item);
    return path->at > 0 && !precedes(path->leaf[path->at - 1], item);
}

static inline void recount(Set *set, const Path *path, int32_t change) {
    for (int level = 0; level < set->height; level++) {
        Branch *branch = path->branches[level];
        int32_t from = path->slots[level], to = branch->count;
        for (int32_t i = 0; i < BRANCH_CHILDREN; i++) // a fixed length, for vector instructions
            branch->ends[i] += change & -((i >= from) & (i < to));
    }
    set->count += (uint32_t)change;
    set->cursor_count = 0;
}

// ---- Branches

static void truncate_branch(Branch *branch, int32_t count) {
    branch->count = count;
    for (int32_t i = count; i < BRANCH_CHILDREN; i++)
        branch->ends[i] = UNUSED_END;
}

// The two ranges may overlap. `shift` is added to the ends.
static void move_children(Branch *to, int32_t to_slot, const Branch *from, int32_t from_slot, int32_t shift) {
    size_t count = (size_t)(from->count - from_slot);
    memmove(to->ends + to_slot, from->ends + from_slot, count * sizeof *to->ends);
    memmove((void *)(to->children + to_slot), (const void *)(from->children + from_slot), count * sizeof(void *));
    memmove(to->fences + to_slot, from->fences + from_slot, count * sizeof *to->fences);
    for (size_t i = 0; i < count; i++)
        to->ends[(size_t)to_slot + i] += shift;
}

// The child at `slot` keeps `kept` items, and `sibling` follows it with the rest.
static void add_sibling(Branch *parent, int32_t slot, int32_t kept, void *sibling, SetItem fence) {
    move_children(parent, slot + 1, parent, slot, 0);
    parent->count++;
    parent->ends[slot] = child_start(parent, slot) + kept;
    parent->children[slot + 1] = sibling;
    parent->fences[slot + 1] = fence;
}

static void remove_child(Branch *parent, int32_t slot) {
    mem_free(parent->children[slot]);
    move_children(parent, slot, parent, slot + 1, 0);
    truncate_branch(parent, parent->count - 1);
}

// ---- Growing

static void raise_root(Set *set) {
    if (set->height == MAX_HEIGHT)
        mem_exhausted();
    Branch *root = mem_alloc(sizeof *root);
    truncate_branch(root, 1);
    root->ends[0] = (int32_t)set->count;
    root->children[0] = set->root;
    set->root = root;
    set->height++;
}

static void split_branch(Branch *parent, int32_t slot) {
    enum { HALF = BRANCH_CHILDREN / 2 };
    Branch *left = parent->children[slot], *right = mem_alloc(sizeof *right);
    int32_t kept = left->ends[HALF - 1];
    move_children(right, 0, left, HALF, -kept);
    truncate_branch(right, HALF);
    truncate_branch(left, HALF);
    add_sibling(parent, slot, kept, right, right->fences[0]);
}

// Appending leaves the old leaf all but full, so a set that is filled in order wastes no room.
static void split_leaf(Branch *parent, int32_t slot, bool appending) {
    int32_t kept = appending ? LEAF_ITEMS - 1 : LEAF_ITEMS / 2;
    SetItem *left = parent->children[slot], *right = mem_resize(NULL, LEAF_ITEMS * sizeof *right);
    memcpy(right, left + kept, (size_t)(LEAF_ITEMS - kept) * sizeof *right);
    add_sibling(parent, slot, kept, right, right[0]);
}

// One step towards room in the full leaf of `path`, which is stale afterwards.
static void make_room(Set *set, const Path *path) {
    set->cursor_count = 0;
    if (set->capacity < LEAF_ITEMS) {
        uint16_t capacity = set->capacity ? 2 * set->capacity : FIRST_CAPACITY;
        set->root = mem_resize(set->root, capacity * sizeof(SetItem));
        set->capacity = capacity;
        return;
    }
    int level = set->height - 1;
    while (level >= 0 && path->branches[level]->count == BRANCH_CHILDREN)
        level--;
    if (level < 0)
        raise_root(set);
    else if (level < set->height - 1)
        split_branch(path->branches[level], path->slots[level]);
    else
        split_leaf(path->branches[level], path->slots[level], path->first + path->at == (int32_t)set->count);
}

static inline bool insert(Set *set, SetItem item) {
    Path path;
    if (set->count == UNUSED_END - 1)
        mem_exhausted();
    for (;;) {
        if (find(set, item, &path))
            return false;
        if (path.size < set->capacity)
            break;
        make_room(set, &path);
    }
    if (path.at < path.size)
        memmove(path.leaf + path.at + 1, path.leaf + path.at, (size_t)(path.size - path.at) * sizeof item);
    path.leaf[path.at] = item;
    recount(set, &path, 1);
    return true;
}

bool set_insert(Set *set, double key, int32_t id, uint32_t entity) {
    return insert(set, make_item(key, id, entity));
}

static void insert_node(Set *set, const void *node, int32_t size, int height) {
    const Branch *branch = node;
    for (int32_t i = 0; height > 0 && i < branch->count; i++)
        insert_node(set, branch->children[i], child_size(branch, i), height - 1);
    for (int32_t i = 0; height == 0 && i < size; i++)
        insert(set, ((const SetItem *)node)[i]);
}

void set_copy(Set *set, const Set *from) {
    insert_node(set, from->root, (int32_t)from->count, from->height);
}

// ---- Shrinking

static int32_t child_load(const Branch *parent, int32_t slot, bool leaves) {
    return leaves ? child_size(parent, slot) : ((const Branch *)parent->children[slot])->count;
}

// Joins the child after `slot` to it, if the two are small enough.
static bool join_children(Branch *parent, int32_t slot, bool leaves) {
    if (slot < 0 || slot + 1 >= parent->count)
        return false;
    int32_t left = child_load(parent, slot, leaves), right = child_load(parent, slot + 1, leaves);
    if (left + right > (leaves ? LEAF_ITEMS : BRANCH_CHILDREN) / 2)
        return false;
    if (leaves) {
        memcpy((SetItem *)parent->children[slot] + left, parent->children[slot + 1], (size_t)right * sizeof(SetItem));
    } else {
        Branch *branch = parent->children[slot];
        move_children(branch, left, parent->children[slot + 1], 0, child_size(parent, slot));
        branch->fences[left] = parent->fences[slot + 1];
        branch->count += right;
    }
    parent->ends[slot] = parent->ends[slot + 1];
    remove_child(parent, slot + 1);
    return true;
}

static void shrink(Set *set, const Path *path) {
    for (int level = set->height - 1; level >= 0; level--) {
        Branch *parent = path->branches[level];
        int32_t slot = path->slots[level];
        bool leaves = level == set->height - 1;
        if (child_size(parent, slot) == 0)
            remove_child(parent, slot);
        else if (!join_children(parent, slot, leaves) && !join_children(parent, slot - 1, leaves))
            break;
    }
    while (set->height > 0 && ((Branch *)set->root)->count <= 1) {
        Branch *root = set->root;
        if (root->count == 0) {
            *set = (Set){0};
        } else {
            set->root = root->children[0];
            set->height--;
        }
        mem_free(root);
    }
}

bool set_erase(Set *set, double key, int32_t id, uint32_t entity) {
    Path path;
    if (!find(set, make_item(key, id, entity), &path))
        return false;
    if (path.at < path.size)
        memmove(path.leaf + path.at - 1, path.leaf + path.at, (size_t)(path.size - path.at) * sizeof(SetItem));
    recount(set, &path, -1);
    if (set->height > 0 && path.size <= LEAF_ITEMS / 2)
        shrink(set, &path);
    return true;
}

static void free_node(void *node, int height) {
    const Branch *branch = node;
    for (int32_t i = 0; height > 0 && i < branch->count; i++)
        free_node(branch->children[i], height - 1);
    mem_free(node);
}

void set_free(Set *set) {
    free_node(set->root, set->height);
    *set = (Set){0};
}

// ---- Positions

uint32_t set_rank(const Set *set, double key, int32_t id, uint32_t entity) {
    Path path;
    return find(set, make_item(key, id, entity), &path) ? (uint32_t)(path.first + path.at) : 0;
}

// Returns the leaf, and makes `place` relative to it.
static inline const SetItem *descend(const Set *set, int32_t *place, int32_t *leaf_size) {
    const void *node = set->root;
    int32_t within = *place, size = (int32_t)set->count;
    for (int level = 0; level < set->height; level++) {
        const Branch *branch = node;
        int32_t slot = 0;
#pragma GCC unroll 8
        for (int32_t half = BRANCH_CHILDREN / 2; half > 0; half /= 2) // no branch: random draws would mispredict it
            slot += half & -(branch->ends[slot + half - 1] <= within);
        within -= child_start(branch, slot);
        size = child_size(branch, slot);
        node = branch->children[slot];
    }
    *place = within;
    *leaf_size = size;
    return node;
}

const SetItem *set_place(const Set *set, uint32_t position) {
    int32_t within = (int32_t)position, size;
    const SetItem *leaf = descend(set, &within, &size);
    return leaf + within;
}

uint32_t set_seek(Set *set, uint32_t position) {
    int32_t within = (int32_t)position, size;
    set->cursor = descend(set, &within, &size);
    set->cursor_first = position - (uint32_t)within;
    set->cursor_count = (uint32_t)size;
    return (uint32_t)set->cursor[within].entity;
}
