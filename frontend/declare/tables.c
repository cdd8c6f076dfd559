// Declares tables. A measure becomes terms over accumulators, each a statistic of an increment of an input. No code is
// written for a table: its dimensions and its filter only set its mark, and the machine does the rest.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/declare/declarer.h"

static const char *const STATISTICS[] = {
    [STATISTIC_SUM] = "sum",           [STATISTIC_MINIMUM] = "minimum",   [STATISTIC_MAXIMUM] = "maximum",
    [STATISTIC_MEAN] = "mean",         [STATISTIC_VARIANCE] = "variance", [STATISTIC_STDEV] = "stdev",
    [STATISTIC_PERCENTILE] = "median", [STATISTIC_GINI] = "gini",
};

static const char *const INCREMENTS[] = {
    [INCREMENT_UNIT] = "",
    [INCREMENT_DELTA] = "delta",
    [INCREMENT_DELTA2] = "delta2",
    [INCREMENT_NZ_DELTA] = "nz_delta",
    [INCREMENT_VALUE_IN] = "value_in",
    [INCREMENT_VALUE_IN2] = "value_in2",
    [INCREMENT_NZ_VALUE_IN] = "nz_value_in",
    [INCREMENT_VALUE_OUT] = "value_out",
    [INCREMENT_VALUE_OUT2] = "value_out2",
    [INCREMENT_NZ_VALUE_OUT] = "nz_value_out",
};

enum { OPERATOR_INTERVAL, OPERATOR_EVENT };
static const char *const OPERATORS[] = {"interval", "event", "cell_in", "cell_out"};

static const TermKind ARITHMETIC[] = {[OPERATOR_ADD] = TERM_ADD,
                                      [OPERATOR_SUBTRACT] = TERM_SUBTRACT,
                                      [OPERATOR_MULTIPLY] = TERM_MULTIPLY,
                                      [OPERATOR_DIVIDE] = TERM_DIVIDE};

// Until the entity is laid out, this stands for an offset that an input needs.
enum { WANTED = 1 };

typedef struct {
    Declarer *declarer;
    Table table;
    Entity *entity;
    Increment default_increment;
    Indices operators; // of each accumulator
} Builder;

// ---- Accumulators

static int find_word(const char *word, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(word, words[i]) == 0)
            return (int)i;
    return NONE;
}

// The name of the function that `node` applies to one argument, or one that no function has.
static const char *wrapper(const Node *node) {
    return node->kind == NODE_CALL && node->list.count == 1 && is_name(node->a, NULL) ? node->a->name : "()";
}

// Each of the two returns what is left inside the call that it takes off, if it does.
static const Node *read_statistic(const Node *node, Accumulator *accumulator) {
    const char *word = wrapper(node);
    int statistic = find_word(word, STATISTICS, COUNT_OF(STATISTICS));
    size_t digits = strspn(word + 1, "0123456789");
    bool is_percentile = word[0] == 'P' && digits > 0 && digits <= 2 && !word[1 + digits];
    if (statistic == NONE && !is_percentile)
        return node;
    accumulator->statistic = is_percentile ? STATISTIC_PERCENTILE : (Statistic)statistic;
    if (accumulator->statistic == STATISTIC_PERCENTILE)
        accumulator->percent = is_percentile ? (int32_t)strtol(word + 1, NULL, 10) : 50;
    return node->list.items[0];
}

// Modgen's min_delta and its kin name a statistic too.
static const Node *read_increment(const Node *node, Accumulator *accumulator) {
    const char *word = wrapper(node);
    bool is_minimum = strncmp(word, "min_", 4) == 0, is_extreme = is_minimum || strncmp(word, "max_", 4) == 0;
    int increment = find_word(word + (is_extreme ? 4 : 0), INCREMENTS, COUNT_OF(INCREMENTS));
    if (increment <= INCREMENT_UNIT)
        return node;
    accumulator->increment = (Increment)increment;
    if (is_extreme)
        accumulator->statistic = is_minimum ? STATISTIC_MINIMUM : STATISTIC_MAXIMUM;
    return node->list.items[0];
}

static int32_t find_input(Builder *builder, const Field *field, bool needs_start, bool lagged) {
    Table *table = &builder->table;
    TableInput *found = NULL;
    FOR_EACH (input, table->inputs)
        if (input->attribute == field->index && (input->lagged != 0) == lagged)
            found = input;
    if (!found)
        found = VEC_PUSH(&builder->declarer->model->arena, &table->inputs,
                         (TableInput){.attribute = field->index, .lagged = lagged ? WANTED : 0});
    found->start |= needs_start ? WANTED : 0;
    return (int32_t)(found - table->inputs.items);
}

static int32_t find_accumulator(Builder *builder, Accumulator wanted, int operation) {
    Table *table = &builder->table;
    for (int32_t i = 0; i < table->accumulators.count; i++) {
        const Accumulator *known = &table->accumulators.items[i];
        if (known->statistic == wanted.statistic && known->increment == wanted.increment &&
            known->input == wanted.input && known->percent == wanted.percent &&
            builder->operators.items[i] == operation)
            return i;
    }
    VEC_PUSH(&builder->declarer->model->arena, &table->accumulators, wanted);
    VEC_PUSH(builder->declarer->arena, &builder->operators, operation);
    return table->accumulators.count - 1;
}

static int32_t read_accumulator(Builder *builder, const Node *whole) {
    Declarer *declarer = builder->declarer;
    Accumulator accumulator = {STATISTIC_SUM, INCREMENT_UNIT, NONE, 0};
    if (is_name(whole, "unit"))
        return find_accumulator(builder, accumulator, OPERATOR_INTERVAL);
    accumulator.increment = builder->default_increment;
    const Node *node = read_increment(read_statistic(whole, &accumulator), &accumulator);
    int operation = find_word(wrapper(node), OPERATORS, COUNT_OF(OPERATORS));
    const Field *field = resolve_field(declarer, builder->entity, operation == NONE ? node : node->list.items[0]);
    if (!field)
        return find_accumulator(builder, (Accumulator){STATISTIC_SUM, INCREMENT_UNIT, NONE, 0}, OPERATOR_INTERVAL);
    if (field->type.target)
        DECLARE_ERROR(declarer, node->pos, "the link '%s' has no value to tabulate", field->name);
    if (declarer->weighted && !builder->table.untransformed && accumulator.statistic >= STATISTIC_VARIANCE)
        DECLARE_ERROR(declarer, whole->pos, "%s cannot be weighted; declare the table untransformed", wrapper(whole));
    bool needs_start = accumulator.increment < INCREMENT_VALUE_OUT;
    accumulator.input = find_input(builder, field, needs_start, needs_start && operation == OPERATOR_EVENT);
    return find_accumulator(builder, accumulator, operation == NONE ? OPERATOR_INTERVAL : operation);
}

// ---- Measures

static int32_t add_term(Builder *builder, Term term) {
    VEC_PUSH(&builder->declarer->model->arena, &builder->table.terms, term);
    return builder->table.terms.count - 1;
}

static bool is_arithmetic(const Node *node) {
    return node->kind == NODE_BINARY && node->op >= OPERATOR_ADD && node->op <= OPERATOR_DIVIDE;
}

static bool has_sign(const Node *node) {
    return node->kind == NODE_UNARY && (node->op == OPERATOR_NEGATE || node->op == OPERATOR_PLUS);
}

// Arithmetic on integers alone is done in integers, as in both C++ and SQL.
static bool whole_value(const Node *node, double *value) {
    double left = 0, right = 0;
    if (node->kind == NODE_INTEGER) {
        *value = (double)node->integer;
    } else if (has_sign(node) && whole_value(node->a, &left)) {
        *value = node->op == OPERATOR_NEGATE ? 0 - left : left;
    } else if (is_arithmetic(node) && whole_value(node->b, &right) && whole_value(node->a, &left)) {
        const double results[] = {left + right, left - right, left * right, right != 0 ? trunc(left / right) : NAN};
        *value = results[node->op - OPERATOR_ADD];
    } else {
        return false;
    }
    return true;
}

static int32_t read_term(Builder *builder, const Node *node) {
    double value = node->kind == NODE_REAL ? node->real : 0;
    if (node->kind == NODE_REAL || whole_value(node, &value))
        return add_term(builder, (Term){TERM_CONSTANT, NONE, NONE, value});
    if (is_arithmetic(node)) {
        int32_t left = read_term(builder, node->a), right = read_term(builder, node->b);
        return add_term(builder, (Term){ARITHMETIC[node->op], left, right, 0});
    }
    if (has_sign(node)) {
        int32_t operand = read_term(builder, node->a);
        return node->op == OPERATOR_PLUS ? operand : add_term(builder, (Term){TERM_NEGATE, operand, NONE, 0});
    }
    if (strcmp(wrapper(node), "sqrt") == 0)
        return add_term(builder, (Term){TERM_SQRT, read_term(builder, node->list.items[0]), NONE, 0});
    return add_term(builder, (Term){TERM_ACCUMULATOR, read_accumulator(builder, node), NONE, 0});
}

static void add_measure(Builder *builder, const Node *node) {
    Declarer *declarer = builder->declarer;
    Table *table = &builder->table;
    Measure measure = {.doc = node_doc(node), .decimals = NONE, .factor = 1, .combined = NONE};
    const char *name = node->external;
    if (table->kind == TABLE_ENTITY) {
        measure.term = read_term(builder, node->a);
    } else {
        measure.term = add_term(builder, (Term){TERM_ACCUMULATOR, table->measures.count, NONE, 0});
        name = is_name(node->a, NULL) ? node->a->name : NULL;
        if (!name)
            DECLARE_ERROR(declarer, node->pos, "a measure of a derived table is just a name");
    }
    measure.default_name = arena_printf(&declarer->model->arena, "Expr%d", table->measures.count);
    measure.name = name ? model_string(declarer, name) : measure.default_name;
    measure.named = name != NULL;
    VEC_PUSH(&declarer->model->arena, &table->measures, measure);
}

// ---- Tables

static void read_properties(Builder *builder, const Node *properties) {
    FOR_EACH (property, properties->list) {
        if (is_name(*property, "sparse"))
            builder->table.sparse = true;
        else if (is_name(*property, "untransformed"))
            builder->table.untransformed = true;
        else if (is_name(*property, "snapshot"))
            builder->default_increment = INCREMENT_VALUE_OUT;
        else
            DECLARE_ERROR(builder->declarer, (*property)->pos,
                          "%s tables are not supported: screening works through OpenM++'s internal C++ interface, the "
                          "enumerations of omr:: that TransformScreened takes",
                          (*property)->name);
    }
}

static void read_filter(Builder *builder, const Node *filter) {
    Field *field = filter->kind == NODE_VARIABLE ? field_find(builder->entity, filter->name)
                                                 : identity_anonymous(builder->declarer, builder->entity, filter);
    if (field && field->kind == ATTRIBUTE_IDENTITY && !field->expression)
        identity_define(builder->declarer, field, filter->b);
    builder->table.filter = field ? field_stand_in(field)->index : NONE;
}

static void read_part(Builder *builder, const Node *node) {
    Declarer *declarer = builder->declarer;
    Table *table = &builder->table;
    if (node->kind == NODE_MEASURES) {
        if (table->measures.count)
            DECLARE_ERROR(declarer, node->pos, "a table has only one list of measures");
        table->measure_position = table->dimensions.count;
        FOR_EACH (measure, node->list)
            add_measure(builder, *measure);
    } else if (builder->entity) {
        resolve_dimension(declarer, builder->entity, node, &table->dimensions);
    } else {
        bool is_bool = type_of_node(declarer, node->a).enumeration == 0;
        dimension_add(declarer, &table->dimensions, node,
                      is_bool ? 0 : global_expect(declarer, node->a, GLOBAL_ENUMERATION), NULL);
    }
}

void declare_table(Declarer *declarer, const Node *node) {
    Model *model = declarer->model;
    Entity *entity = node->a ? entity_expect(declarer, node->a) : NULL;
    if (!global_declare(declarer, node->name, node->pos, GLOBAL_TABLE, model->tables.count))
        return;
    Builder builder = {.declarer = declarer, .entity = entity, .default_increment = INCREMENT_DELTA};
    Table *table = &builder.table;
    *table = (Table){model_string(declarer, node->name),      node_doc(node),
                     entity ? TABLE_ENTITY : TABLE_DERIVED,   .parameter = NONE,
                     .entity = entity ? entity->index : NONE, .filter = NONE};
    if (node->c)
        read_properties(&builder, node->c);
    if (entity && node->b)
        read_filter(&builder, node->b);
    if (entity || !node->a) {
        FOR_EACH (part, node->list)
            read_part(&builder, *part);
        if (!table->measures.count)
            DECLARE_ERROR(declarer, node->pos, "the table %s has no measures", node->name);
    }
    int32_t most =
        table->measures.count > table->accumulators.count ? table->measures.count : table->accumulators.count;
    dimensions_cells(declarer, table->dimensions, most, node);
    VEC_PUSH(&model->arena, &model->tables, *table);
}

// ---- Maintaining

// Keeps the value from before the first change in each event.
static void maintain_lagged(Declarer *declarer, Field *field) {
    if (field->lagged)
        return;
    field->lagged = field_internal(declarer, field->entity, TEXT(declarer, "__lagged_%s", field->name), "double");
    field->lagged_at = field_internal(declarer, field->entity, TEXT(declarer, "__lagged_at_%s", field->name), "long");
    field->lagged->initial = type_default(declarer, field->type);
    maintain(declarer, field->lagged);
    maintain(declarer, field->lagged_at);
    subscribe(
        declarer, field,
        (Reaction){.code =
                       "long __event = __op_EVENT_COUNTER();\n"
                       "if (__event > __lagged_at_@) { __store(__lagged_@, __old); __store(__lagged_at_@, __event); }",
                   .subject = field,
                   .order = {0, 0, ""}});
}

void maintain_tables(Declarer *declarer) {
    Model *model = declarer->model;
    for (int32_t i = 0; i < model->tables.count; i++) {
        Table *table = &model->tables.items[i];
        if (table->kind != TABLE_ENTITY)
            continue;
        if (table->use == TABLE_SUPPRESSED) {
            FOR_EACH (input, table->inputs)
                input->start = input->lagged = 0;
            continue;
        }
        Entity *entity = declarer->entities.items[table->entity];
        EntityType *type = entity_type(declarer, entity);
        int32_t bit = type->events.count + type->tables.count;
        VEC_PUSH(&model->arena, &type->tables, i);
        if (table->filter != NONE)
            subscribe_mark(declarer, entity->fields.items[table->filter], bit);
        FOR_EACH (dimension, table->dimensions)
            subscribe_mark(declarer, entity->fields.items[dimension->attribute], bit);
        FOR_EACH (input, table->inputs) {
            maintain(declarer, entity->fields.items[input->attribute]);
            if (input->lagged)
                maintain_lagged(declarer, entity->fields.items[input->attribute]);
        }
    }
}
