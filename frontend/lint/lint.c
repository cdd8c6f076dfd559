// Runs each analysis, and walks code for them.
#include "frontend/lint/linter.h"

bool is_in_model(const Linter *linter, Pos pos) {
    return pos.file && sources_file(&linter->model->sources, pos.file)->origin == SOURCE_MODEL;
}

// It loops down the left operand, where a long sum is deep.
void walk_nodes(const Node *node, bool (*visit)(void *context, const Node *node), void *context) {
    for (; node && visit(context, node); node = node->a) {
        walk_nodes(node->b, visit, context);
        walk_nodes(node->c, visit, context);
        walk_nodes(node->d, visit, context);
        FOR_EACH (item, node->list)
            walk_nodes(*item, visit, context);
    }
}

void walk_trees(const Tree *tree, bool (*visit)(void *context, const Tree *tree), void *context) {
    if (!tree || !visit(context, tree) || tree->kind == TREE_LABEL || tree->kind == TREE_GOTO)
        return;
    FOR_EACH (item, tree->list)
        walk_trees(*item, visit, context);
    if (tree->kind == TREE_OPERATION)
        return;
    walk_trees(tree->a, visit, context);
    walk_trees(tree->kind == TREE_SCOPE ? NULL : tree->b, visit, context);
    walk_trees(tree->c, visit, context);
}

// The model compiles, so one that starts with no type was never seen as code.
static void lint_lookalikes(Linter *linter) {
    FOR_EACH (lookalike, linter->program->lookalikes)
        if (is_in_model(linter, lookalike->pos) && !parser_knows_type(linter->program->parser, lookalike->word))
            WARN(linter, lookalike->pos, "this is left out, as no declaration starts with '%s'; did you mean '%s'?",
                 lookalike->word, lookalike->keyword);
}

void lint_model(Arena *arena, const Program *program, const Checked *checked, const Model *model, Diags *diags) {
    Linter linter = {arena, program, checked, checked->remarks, model, diags, {0}};
    lint_lookalikes(&linter);
    lint_draws(&linter);
    lint_divisions(&linter);
    lint_paths(&linter);
    lint_stale_events(&linter);
    lint_unread_parameters(&linter);
}
