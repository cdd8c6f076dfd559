// Feedbacks in the model language. The code of each goes into a namespace of its own, together with its settings as
// constants and with a variable for each parameter that it names. Those hide the real parameters, so the code may
// assign them like any variable, and the host then makes the assignment safely.
#include <string.h>

#include "frontend/declare/declarer.h"

enum { MOST_ARGUMENTS = 3 };

static void note_word(Declarer *declarer, Node *node, void *words) {
    if (node->kind == NODE_NAME)
        map_put(declarer->arena, words, node->name, node);
}

// The copies are empty until the first call.
static void forbid_parameter(Declarer *declarer, Node *node, void *unused) {
    (void)unused;
    if (is_name(node, NULL) && global_find(declarer, node->name, GLOBAL_PARAMETER))
        DECLARE_ERROR(
            declarer, node->pos,
            "a feedback has parameters only within its functions; make this a static variable of one of them");
}

static void check_variables(Declarer *declarer, Nodes nodes) {
    FOR_EACH (node, nodes) {
        if ((*node)->kind == NODE_GROUP || (*node)->kind == NODE_NAMESPACE)
            check_variables(declarer, (*node)->list);
        if ((*node)->kind == NODE_VARIABLE)
            visit_nodes(declarer, (*node)->b, forbid_parameter, NULL);
    }
}

static const char *copies_text(Declarer *declarer, const Nodes *nodes, FeedbackCode *code) {
    Model *model = declarer->model;
    Map words = {0};
    Buf text = {.arena = declarer->arena}, finder = {.arena = declarer->arena};
    FOR_EACH (node, *nodes)
        visit_nodes(declarer, *node, note_word, &words);
    for (int32_t i = 0; i < model->parameters.count; i++) {
        const Parameter *parameter = &model->parameters.items[i];
        if (parameter->scalar == SCALAR_TEXT || !map_get(&words, parameter->name))
            continue;
        VEC_PUSH(&model->arena, &code->parameters, i);
        buf_printf(&text, "%s %s", parameter->type_name, parameter->name);
        FOR_EACH (dimension, parameter->dimensions)
            buf_printf(&text, "[%d]", dimension_size(model, dimension));
        buf_printf(&text, ";\nstatic_assert(sizeof(%s) == %lld, \"as the parameter\");\n", parameter->name,
                   (long long)parameter->cells * scalar_size(parameter->scalar));
        buf_printf(&finder, "if (__parameter == %d) return &%s;\n", i, parameter->name);
    }
    return TEXT(declarer, "%svoid *__copy_of(long __parameter) {\n%sreturn nullptr;\n}\n", buf_text(&text),
                buf_text(&finder));
}

// ---- What it does to entities

static void note_change(Declarer *declarer, Node *node, void *context) {
    bool *intervenes = context;
    bool assigns = node->kind == NODE_ASSIGN || (node->kind == NODE_UNARY && node->op >= OPERATOR_PRE_INCREMENT);
    const Node *target = assigns ? node->a : NULL;
    while (target && target->kind == NODE_SUBSCRIPT)
        target = target->a;
    FOR_EACH (entity, declarer->entities) {
        const Field *field = node->kind == NODE_NAME ? field_find(*entity, node->name) : NULL;
        const Node *member = node->kind == NODE_NAME ? map_get(&(*entity)->members, node->name) : NULL;
        *intervenes |= field && (field->time_like || field->kind == ATTRIBUTE_MULTILINK);
        *intervenes |= member && member->kind != NODE_VARIABLE;
        *intervenes |= node->kind == NODE_NEW && is_name(node->a, (*entity)->name);
        *intervenes |= target && target->kind == NODE_MEMBER && field_find(*entity, target->b->name);
    }
}

static void survey(Declarer *declarer, const Nodes *nodes, FeedbackCode *code) {
    Reading reading = {0};
    FOR_EACH (node, *nodes)
        reading_add(declarer, &reading, *node);
    FOR_EACH (node, reading.code)
        visit_nodes(declarer, *node, note_change, &code->intervenes);
    code->intervenes |= map_get(&reading.names, "get_global_time") != NULL;
    code->reads_tables = map_get(&reading.names, "GetTableValue") != NULL;
}

// ---- Its functions

// Returns whether the feedback has the function, which may take the first few of the arguments.
static bool write_entry(Declarer *declarer, const Nodes *nodes, const char *space, const char *name, int32_t *index) {
    static const char *const arguments[] = {"", "__period", "__period, __start", "__period, __start, __end"};
    FOR_EACH (at, *nodes) {
        const Node *node = *at;
        if (node->kind != NODE_FUNCTION || !node->b || strcmp(node->name, name) != 0)
            continue;
        if (node->a->list.count > MOST_ARGUMENTS) {
            DECLARE_ERROR(declarer, node->pos, "%s takes at most (int period, double start, double end)", name);
            return true;
        }
        WRITE(declarer, "bool %s_%s(long __period, double __start, double __end) {\n", space, name);
        WRITE(declarer, "%s::__stop = false;\n%s::%s(%s);\nreturn %s::__stop;\n}\n", space, space, name,
              arguments[node->a->list.count], space);
        root_add(declarer, NULL, TEXT(declarer, "%s_%s", space, name), index, false);
        return true;
    }
    return false;
}

static void write_feedback(Declarer *declarer, const FeedbackSource *source, FeedbackCode *code, const char *space) {
    Program *program = declarer->program;
    Node *scope = node_new(declarer, NODE_NAMESPACE, source->pos);
    scope->name = parser_intern(program->parser, space);
    scope->list = parse_generated(program->parser, "<settings>",
                                  TEXT(declarer, "%s%sbool __stop;\nvoid StopPeriods() { __stop = true; }\n",
                                       source->constants, copies_text(declarer, &source->code, code)));
    FOR_EACH (node, source->code)
        VEC_PUSH(declarer->arena, &scope->list, *node);
    check_variables(declarer, source->code);
    survey(declarer, &source->code, code);
    VEC_PUSH(declarer->arena, &program->code, scope);
    bool has_before = write_entry(declarer, &source->code, space, "BeforePeriod", &code->before);
    if (!write_entry(declarer, &source->code, space, "AfterPeriod", &code->after) && !has_before)
        DECLARE_ERROR(declarer, source->pos, "a feedback defines void BeforePeriod() or void AfterPeriod(), or both");
    WRITE(declarer, "void *%s_copy_of(long __parameter) { return %s::__copy_of(__parameter); }\n", space, space);
    root_add(declarer, NULL, TEXT(declarer, "%s_copy_of", space), &code->copy_of, false);
}

void write_feedbacks(Declarer *declarer) {
    Model *model = declarer->model;
    FOR_EACH (source, declarer->program->feedbacks)
        VEC_PUSH(&model->arena, &model->feedbacks, (FeedbackCode){.before = NONE, .after = NONE});
    for (int32_t i = 0; i < model->feedbacks.count; i++)
        write_feedback(declarer, &declarer->program->feedbacks.items[i], &model->feedbacks.items[i],
                       TEXT(declarer, "__feedback%d", i));
}
