#include "vm/run/profile.h"

#include <time.h>

#include "vm/exec/machine.h"

enum { SAMPLE_NANOSECONDS = 100000, NOT_RUNNING = -2 };

#define GET(place) atomic_load_explicit(&(place), memory_order_relaxed)
#define SET(place, value) atomic_store_explicit(&(place), (value), memory_order_relaxed)

static void count_instruction(void *context, int32_t index) {
    Profile *profile = context;
    const Instruction *code = profile->model->code.items;
    if (index > 0 && GET(profile->instruction) == index - 1)
        profile->pairs[code[index - 1].op][code[index].op]++;
    profile->instructions[index].count++;
    SET(profile->instruction, index);
}

static void begin(Profile *profile, int32_t activity) {
    profile->activities[activity].count++;
    SET(profile->activity, activity);
    SET(profile->instruction, NONE);
}

static void return_to_queue(Profile *profile) {
    SET(profile->activity, profile->event_activity);
    SET(profile->instruction, NONE);
}

static void note_memory(Profile *profile, const Population *population) {
    for (int32_t i = 0; i < profile->model->entities.count; i++)
        if (population->pools[i].places > profile->most_entities[i])
            profile->most_entities[i] = population->pools[i].places;
}

static void take_notice(void *context, Machine *machine, const Notice *notice) {
    Profile *profile = context;
    if (notice->entity && notice->type == NONE)
        return;
    switch (notice->kind) {
    case NOTICE_EVENT_BEGINS:
        begin(profile, profile->event_activity = profile->first_events[notice->type] + 2 * notice->index);
        break;
    case NOTICE_EVENT_ENDED:
        profile->event_activity = ACTIVITY_OTHER_CODE;
        return_to_queue(profile);
        break;
    case NOTICE_TIMING: begin(profile, profile->first_events[notice->type] + 2 * notice->index + 1); break;
    case NOTICE_TIMED: return_to_queue(profile); break;
    case NOTICE_TABULATING:
        profile->outer_activity = GET(profile->activity);
        profile->outer_instruction = GET(profile->instruction);
        begin(profile, ACTIVITY_TABLES + notice->index);
        break;
    case NOTICE_TABULATED:
        SET(profile->activity, profile->outer_activity);
        SET(profile->instruction, profile->outer_instruction);
        break;
    case NOTICE_ENTERED: profile->entered[notice->type]++; break;
    case NOTICE_MEMBER_ENDED:
        note_memory(profile, machine_population(machine));
        SET(profile->instruction, NOT_RUNNING);
        break;
    default: break;
    }
}

static void *take_samples(void *context) {
    Profile *profile = context;
    while (nanosleep(&(struct timespec){.tv_nsec = SAMPLE_NANOSECONDS}, NULL), !profile->stop) {
        int32_t instruction = GET(profile->instruction), activity = GET(profile->activity);
        if (instruction == NOT_RUNNING)
            continue;
        if (instruction != NONE)
            profile->instructions[instruction].samples++;
        else if (activity == ACTIVITY_OTHER_CODE)
            activity = ACTIVITY_QUEUE;
        profile->activities[activity].samples++;
        profile->samples++;
    }
    return NULL;
}

void profile_start(Profile *profile, const Model *model) {
    *profile = (Profile){.observer = {.notice = take_notice, .instruction = count_instruction, .context = profile},
                         .model = model,
                         .instruction = NOT_RUNNING};
    Arena *arena = &profile->arena;
    int32_t activities = ACTIVITY_TABLES + model->tables.count;
    profile->first_events = ARENA_ARRAY(arena, int32_t, model->entities.count);
    for (int32_t i = 0; i < model->entities.count; i++) {
        profile->first_events[i] = activities;
        activities += 2 * model->entities.items[i].events.count;
    }
    profile->activities = ARENA_ARRAY(arena, Tick, activities);
    profile->instructions = ARENA_ARRAY(arena, Tick, model->code.count);
    profile->entered = ARENA_ARRAY(arena, int64_t, model->entities.count);
    profile->most_entities = ARENA_ARRAY(arena, int64_t, model->entities.count);
    profile->pairs = arena_alloc(arena, OP_COUNT * sizeof *profile->pairs);
    profile->sampling = pthread_create(&profile->sampler, NULL, take_samples, profile) == 0;
}

void profile_stop(Profile *profile) {
    profile->stop = true;
    if (profile->sampling)
        pthread_join(profile->sampler, NULL);
    profile->sampling = false;
}

void profile_free(Profile *profile) {
    profile_stop(profile);
    arena_free(&profile->arena);
}
