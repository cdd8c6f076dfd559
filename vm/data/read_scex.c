// Modgen's scenario files: XML whose <General> element holds the settings of the run, and whose <Input> elements name
// its .dat files. The settings become values of the parameters that stand for them.
#include <expat.h>
#include <string.h>

#include "vm/base/file.h"
#include "vm/base/text.h"
#include "vm/data/reader.h"

static const struct {
    const char *attribute, *parameter; // no parameter for the number of members
} settings[] = {
    {"StartingSeed", "SimulationSeed"},
    {"Cases", "SimulationCases"},
    {"SimulationEnd", "SimulationEnd"},
    {"Population", "SimulatedPopulation"},
    {"PopulationScaling", "PopulationScaling"},
    {"Subsamples", NULL},
    {"Replicates", NULL},
};

typedef struct {
    const char *text;
    Pos pos;
} Input;

typedef struct {
    Reader *reader;
    XML_Parser parser;
    uint32_t file;
    uint32_t skipped; // bytes before the XML
    bool is_scenario, in_input;
    Buf text;
    VEC(Input) inputs;
} Scex;

static Pos here(const Scex *scex) {
    XML_Index offset = XML_GetCurrentByteIndex(scex->parser);
    return (Pos){scex->file, scex->skipped + (offset > 0 ? (uint32_t)offset : 0)};
}

static void apply_setting(Scex *scex, size_t setting, Span value) {
    Reader *reader = scex->reader;
    Pos pos = here(scex);
    const char *text = sources_file(reader->sources, scex->file)->text;
    const char *name = strstr(text + pos.offset, arena_printf(&reader->scratch, "%s=", settings[setting].attribute));
    pos.offset = name ? (uint32_t)(name - text) : pos.offset;
    if (!settings[setting].parameter) {
        reader_set_members(reader, value, pos);
        return;
    }
    int32_t index = model_find_parameter(reader->model, settings[setting].parameter);
    const Parameter *parameter = index == NONE ? NULL : &reader->model->parameters.items[index];
    if (!parameter || parameter->cells != 1 || parameter->scalar == SCALAR_TEXT || parameter->role == ROLE_DERIVED)
        return;
    Bytes cells = reader_new_cells(reader, parameter);
    Notation notation = {0};
    bool valid = value_parse(reader, parameter, value, pos, &notation, cells.items, 0);
    reader_store(reader, index, valid && notation_check(reader, &notation) ? cells : (Bytes){0}, pos);
    reader->given[index] = (Pos){0}; // a model that declares such a parameter itself gives it again in a .dat file
}

static void start_element(void *context, const char *name, const char **attributes) {
    Scex *scex = context;
    scex->is_scenario |= strcmp(name, "Scenario") == 0;
    scex->in_input = strcmp(name, "Input") == 0;
    scex->text = (Buf){.arena = &scex->reader->scratch};
    if (scex->in_input)
        VEC_PUSH(&scex->reader->scratch, &scex->inputs, (Input){"", here(scex)});
    for (; strcmp(name, "General") == 0 && *attributes; attributes += 2)
        for (size_t i = 0; i < COUNT_OF(settings); i++)
            if (strcmp(attributes[0], settings[i].attribute) == 0)
                apply_setting(scex, i, span_trim(span_of(attributes[1])));
}

static void add_text(void *context, const char *text, int size) {
    Scex *scex = context;
    for (int i = 0; i < size && scex->in_input; i++)
        buf_putc(&scex->text, text[i] == '\n' ? ' ' : text[i]);
}

static void end_element(void *context, const char *name) {
    Scex *scex = context;
    if (scex->in_input && strcmp(name, "Input") == 0)
        VEC_LAST(scex->inputs).text = buf_text(&scex->text);
    scex->in_input = false;
}

// An input is "relative path=absolute path on its author's machine". Only the first part is of use elsewhere.
static void read_input(Reader *reader, const Input *input) {
    Span name = span_trim((Span){input->text, strcspn(input->text, "=")});
    const char *path = path_tidy(&reader->scratch, arena_copy(&reader->scratch, name.text, name.size));
    if (path[0] && path[1] == ':')
        path = path_name(path);
    path = reader_resolve_path(reader, path, input->pos);
    uint32_t file = path ? reader_open_file(reader, path, input->pos) : 0;
    if (file)
        read_dat(reader, file);
}

void read_scex(Reader *reader, uint32_t file) {
    const Source source = *sources_file(reader->sources, file);
    // The text is already decoded, so the encoding that it declares is overridden.
    Scex scex = {.reader = reader, .parser = XML_ParserCreate("UTF-8"), .file = file};
    if (!scex.parser)
        mem_exhausted();
    scex.skipped = (uint32_t)strspn(source.text, " \t\n");
    XML_SetUserData(scex.parser, &scex);
    XML_SetElementHandler(scex.parser, start_element, end_element);
    XML_SetCharacterDataHandler(scex.parser, add_text);
    bool valid = XML_Parse(scex.parser, source.text + scex.skipped, (int)(source.size - scex.skipped), true);
    if (!valid)
        reader_error(reader, here(&scex), "this is not valid XML: %s", XML_ErrorString(XML_GetErrorCode(scex.parser)));
    else if (!scex.is_scenario)
        reader_error(reader, (Pos){file, 0}, "this is not a Modgen scenario: it has no <Scenario> element");
    XML_ParserFree(scex.parser);
    reader->incomplete |= !valid;
    if (valid)
        FOR_EACH (input, scex.inputs)
            read_input(reader, input);
}
