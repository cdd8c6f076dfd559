// Looks for a way through a function to a read of a variable that has not been set, or to its end without a `return`.
//
// It follows a few paths at once, each with what its tests have shown, and drops a path when that sets the variable or
// contradicts itself. Dropping more than that only loses warnings, so it also drops paths beyond a limit, jumps
// backwards, and those that leave a loop which sets the variable somewhere: a search is trusted to find.
#include <string.h>

#include "frontend/lint/linter.h"

enum { MOST_PATHS = 16, MOST_NESTED_CALLS = 8 };

typedef struct {
    const Knowledge *known[MOST_PATHS];
    int count;
} Paths;

typedef struct {
    Linter *linter;
    Reasoner reasoner;
    const Routine *routine;
    const Unset *variable; // or NULL
    bool ever_set;
    Paths *waiting;   // at each label
    const Tree *read; // the first that a path reaches
    bool returns;
    int nesting;
} Walk;

static void follow(Walk *walk, Paths *paths, const Tree *tree);

static void join(Paths *paths, const Paths *more) {
    for (int i = 0; i < more->count && paths->count < MOST_PATHS; i++)
        paths->known[paths->count++] = more->known[i];
}

// ---- The variable

// Whether a place or an address lies in the variable. An array counts as one.
static bool is_within(const Walk *walk, const Tree *tree) {
    for (; walk->variable; tree = tree->kind == TREE_OPERATION ? tree->list.items[0] : tree->a) {
        tree = seen_through(&walk->reasoner, tree);
        bool is_step = tree->kind == TREE_OPERATION && (tree->op == OP_INDEX || tree->op == OP_ADD);
        if (!is_step && tree->kind != TREE_AT && tree->kind != TREE_ADDRESS)
            return tree->kind == TREE_LOCAL && tree->local == walk->variable->local;
    }
    return false;
}

static void set_variable(Walk *walk, Paths *paths) {
    paths->count = 0;
    walk->ever_set |= !walk->read;
}

// What the indices of a place do, apart from its use.
static void follow_place(Walk *walk, Paths *paths, const Tree *place) {
    if (!is_within(walk, place)) {
        follow(walk, paths, place);
        return;
    }
    while (place->kind == TREE_AT || place->kind == TREE_OPERATION) {
        if (place->kind == TREE_OPERATION)
            follow(walk, paths, place->list.items[1]);
        place = place->kind == TREE_AT ? place->a : place->list.items[0];
    }
}

static void forget(Walk *walk, Paths *paths, const Tree *place, const Tree *value) {
    for (int i = 0; i < paths->count; i++)
        paths->known[i] = reassigned(&walk->reasoner, paths->known[i], place, value);
}

// A temporary or a reference stands for what it is given.
static void follow_store(Walk *walk, Paths *paths, const Tree *store) {
    const Tree *place = store->a;
    if (place->kind == TREE_LOCAL && place->local->fixed) {
        follow_place(walk, paths, store->b);
        map_put_pointer(walk->reasoner.arena, &walk->reasoner.temporaries, place->local, store->b);
        return;
    }
    follow(walk, paths, store->b);
    follow_place(walk, paths, place);
    if (is_within(walk, place))
        set_variable(walk, paths);
    forget(walk, paths, place, store->b);
}

// ---- Tests and loops

// Divides `paths` into those on which the test holds, and the others in `otherwise`.
static void branch(Walk *walk, Paths *paths, Paths *otherwise, const Tree *test) {
    if (test->kind == TREE_OPERATION && test->op == OP_NOT) {
        *otherwise = *paths;
        branch(walk, otherwise, paths, test->list.items[0]);
    } else if (test->kind == TREE_CHOICE) {
        Paths second, second_otherwise;
        branch(walk, paths, &second, test->a);
        branch(walk, paths, otherwise, test->b);
        branch(walk, &second, &second_otherwise, test->c);
        join(paths, &second);
        join(otherwise, &second_otherwise);
    } else {
        follow(walk, paths, test);
        Paths all = *paths;
        paths->count = otherwise->count = 0;
        for (int i = 0; i < 2 * all.count; i++) {
            Paths *side = i % 2 ? otherwise : paths;
            const Knowledge *known = all.known[i / 2];
            if (assume(&walk->reasoner, &known, test, side == paths))
                side->known[side->count++] = known;
        }
    }
}

static void follow_choice(Walk *walk, Paths *paths, const Tree *choice) {
    Paths otherwise;
    branch(walk, paths, &otherwise, choice->a);
    follow(walk, paths, choice->b);
    follow(walk, &otherwise, choice->c);
    join(paths, &otherwise);
}

typedef struct {
    Walk *walk;
    Trees changed;
    bool sets, declares;
} Turn;

static bool note_change_in_turn(void *context, const Tree *tree) {
    Turn *turn = context;
    const Unset *variable = turn->walk->variable;
    turn->declares |= variable && tree == variable->declaration;
    if ((tree->kind == TREE_STORE || tree->kind == TREE_ADDRESS) && !(tree->a->local && tree->a->local->fixed)) {
        turn->sets |= is_within(turn->walk, tree->a);
        VEC_PUSH(turn->walk->reasoner.arena, &turn->changed, tree->a);
    }
    return true;
}

// The body is followed once: as the first turn if that may set the variable, and otherwise as any turn.
static void follow_loop(Walk *walk, Paths *paths, const Tree *loop) {
    Turn turn = {.walk = walk};
    walk_trees(loop, note_change_in_turn, &turn);
    bool sets = turn.sets && !turn.declares;
    size_t size = (size_t)walk->routine->labels * sizeof(Paths);
    const Paths *before = sets ? arena_copy(walk->reasoner.arena, walk->waiting, size) : NULL;
    Paths leaving = {0};
    for (int32_t i = 0; !sets && i < turn.changed.count; i++)
        forget(walk, paths, turn.changed.items[i], NULL);
    if (loop->a && !loop->x)
        branch(walk, paths, &leaving, loop->a);
    follow(walk, paths, loop->b);
    follow(walk, paths, loop->c);
    if (loop->a && loop->x)
        branch(walk, paths, &leaving, loop->a);
    *paths = sets ? (Paths){0} : leaving;
    if (sets)
        memcpy(walk->waiting, before, size);
}

// ---- Calls

static Walk walk_through(Linter *linter, const Routine *routine, const Unset *variable, int nesting, Paths *paths) {
    Walk walk = {linter, {linter->arena, {0}}, routine, variable, .nesting = nesting};
    walk.waiting = ARENA_ARRAY(linter->arena, Paths, routine->labels + 1);
    *paths = (Paths){.count = 1};
    follow(&walk, paths, routine->body);
    return walk;
}

// ModelExit does not, and neither does a function of the model that always calls it.
static bool comes_back(Walk *walk, const Tree *call) {
    static const char *const endings[] = {"ModelExit", "exit", "abort", "terminate", "fail"};
    const Routine *routine = call->routine;
    if (!routine || routine->author != BY_MODEL) {
        const char *name = routine ? routine->record ? NULL : routine->name : call->subject;
        for (size_t i = 0; name && i < COUNT_OF(endings); i++)
            if (strcmp(name, endings[i]) == 0)
                return false;
        return true;
    }
    if (!routine->body || walk->nesting == MOST_NESTED_CALLS)
        return true;
    Linter *linter = walk->linter;
    bool *answer = map_get_pointer(&linter->endings, routine);
    if (answer)
        return *answer;
    answer = ARENA_NEW(linter->arena, bool);
    *answer = true; // for a recursion
    map_put_pointer(linter->arena, &linter->endings, routine, answer);
    Paths paths;
    return *answer = walk_through(linter, routine, NULL, walk->nesting + 1, &paths).returns || paths.count > 0;
}

// ---- Any tree

static void follow_parts(Walk *walk, Paths *paths, const Tree *tree) {
    FOR_EACH (item, tree->list)
        follow(walk, paths, *item);
    if (tree->kind == TREE_SEQUENCE)
        follow(walk, paths, tree->b);
    else if (tree->kind != TREE_OPERATION)
        follow(walk, paths, tree->a);
}

static void follow_load(Walk *walk, Paths *paths, const Tree *load) {
    follow_place(walk, paths, load->a);
    if (paths->count && !walk->read && is_within(walk, load->a))
        walk->read = load;
    else if (load->a->kind == TREE_LOCAL && is_within(walk, load)) // an address that was kept, and is now given away
        set_variable(walk, paths);
}

static void follow(Walk *walk, Paths *paths, const Tree *tree) {
    if (!tree || walk->read || (walk->variable && tree == walk->variable->declaration))
        return;
    switch (tree->kind) {
    case TREE_LOAD: follow_load(walk, paths, tree); break;
    case TREE_STORE: follow_store(walk, paths, tree); break;
    case TREE_CHOICE: follow_choice(walk, paths, tree); break;
    case TREE_LOOP: follow_loop(walk, paths, tree); break;
    case TREE_DEFER: break;
    case TREE_LABEL: join(paths, &walk->waiting[tree->x]); break;
    case TREE_GOTO:
        join(&walk->waiting[tree->a->x], paths);
        paths->count = 0;
        break;
    case TREE_ADDRESS:
        if (is_within(walk, tree))
            set_variable(walk, paths);
        forget(walk, paths, tree->a, NULL);
        break;
    default:
        follow_parts(walk, paths, tree);
        walk->returns |= tree->kind == TREE_RETURN && paths->count;
        if (tree->kind == TREE_RETURN || (tree->kind == TREE_CALL && paths->count && !comes_back(walk, tree)))
            paths->count = 0;
    }
}

void lint_paths(Linter *linter) {
    Paths paths;
    FOR_EACH (variable, linter->remarks->unset) {
        Walk walk = walk_through(linter, variable->routine, variable, 0, &paths);
        if (!walk.read)
            continue;
        WARN(linter, walk.read->pos, "'%s' %s read before it is set", variable->name, walk.ever_set ? "can be" : "is");
        NOTE(linter, variable->pos, "it is declared here without a value");
    }
    FOR_EACH (at, linter->remarks->routines) {
        const Routine *routine = *at;
        if (routine->type->target->kind == TYPE_VOID)
            continue;
        walk_through(linter, routine, NULL, 0, &paths);
        if (paths.count)
            WARN(linter, routine->definition->pos, "'%s' can end without returning a value", routine->title);
    }
}
