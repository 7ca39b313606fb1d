/* A solver in C: it moves one stop at a time, and accepts a worse route now and then.
 *
 *   cc -O2 -o solver examples/solver.c
 *   pdptw-bench run set:paper --program "./solver {text} {seconds} {seed}" --time-limit 1
 */
#define _POSIX_C_SOURCE 199309L /* for clock_gettime */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define NOISE 3e-7   /* above the error of a sum, below the finest step of an instance */
#define NO_ROAD 1e17 /* the file has inf */

typedef struct { double earliest, latest, service, load; int pickup, delivery; } Node;
typedef struct { double excess, cost; } Score; /* a route is feasible if its excess is 0 */

static int n, by_travel, by_duration; /* node 0 is the depot; route[0] and route[n] are 0 */
static double capacity, load_at_start, *travel, typical_drive;
static Node *nodes;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec / 1e9;
}

static int read_instance(FILE *file) {
    int layout, roads = 0;
    char objective[16];
    if (fscanf(file, "%d %d %lf %lf %15s", &layout, &n, &capacity, &load_at_start, objective) != 5
        || layout != 1 || n < 2) return 0;
    by_travel = strcmp(objective, "travel") == 0;
    by_duration = strcmp(objective, "duration") == 0;
    if (!by_travel && !by_duration && strcmp(objective, "makespan") != 0) return 0;
    nodes = calloc(n, sizeof *nodes);
    travel = calloc((size_t)n * n, sizeof *travel);
    if (!nodes || !travel) return 0;
    for (Node *v = nodes; v < nodes + n; v++)
        if (fscanf(file, "%lf %lf %lf %lf %d %d", &v->earliest, &v->latest, &v->service, &v->load,
                   &v->pickup, &v->delivery) != 6) return 0;
    for (int k = 0; k < n * n; k++) {
        if (fscanf(file, "%lf", &travel[k]) != 1) return 0;
        if (travel[k] < NO_ROAD) typical_drive += (travel[k] - typical_drive) / ++roads;
    }
    if (typical_drive == 0) typical_drive = 1;
    return 1;
}

/* The way to the end is column 0, so routes are driven alike wherever they end. */
static Score drive(const int *route) {
    double start = nodes[0].earliest, time = 0, driven = 0, load = load_at_start, excess = 0;
    double busy = 0, leave_by = NO_ROAD; /* driving and service; the latest departure */
    if (load > capacity + NOISE) excess += typical_drive;
    for (int k = 1; k <= n; k++) {
        const Node *v = &nodes[route[k]];
        double road = travel[route[k - 1] * n + route[k]];
        if (road < NO_ROAD) time += road, driven += road, busy += road;
        else excess += typical_drive;
        if (time < v->earliest - start) time = v->earliest - start;
        if (time > v->latest - start + NOISE) excess += time - (v->latest - start);
        if (leave_by > v->latest - start - busy) leave_by = v->latest - start - busy;
        time += v->service, busy += v->service;
        load += v->load;
        if (load > capacity + NOISE) excess += typical_drive * load / (capacity + 1);
    }
    if (by_duration && leave_by > 0) time = time - leave_by > busy ? time - leave_by : busy;
    return (Score){excess, by_travel ? driven : time};
}

static void move(int *route, int from, int to) {
    int stop = route[from], step = from < to ? 1 : -1;
    for (int k = from; k != to; k += step) route[k] = route[k + step];
    route[to] = stop;
}

/* Where the stop at `from` gets to, up to 20 places either way, without passing its partner. */
static int target(const int *route, int from) {
    const Node *v = &nodes[route[from]];
    int to = from, step = rand() % 2 ? 1 : -1, partner = v->pickup + v->delivery;
    for (int left = 1 + rand() % (1 + rand() % 20); left > 0; left--, to += step)
        if (route[to + step] == 0 || route[to + step] == partner) break;
    return to;
}

int main(int argc, char **argv) {
    double began = now(), best = NO_ROAD;
    FILE *file = argc == 4 ? fopen(argv[1], "r") : NULL;
    int *route = file && read_instance(file) ? calloc(n + 1, sizeof *route) : NULL;
    if (!route) return fputs("usage: solver {text} {seconds} {seed}\n", stderr), 2;
    double end = began + 0.9 * atof(argv[2]); /* the rest is for starting and ending */
    srand((unsigned)strtoull(argv[3], NULL, 10));

    for (int stop = 1; stop < n; stop++) { /* by deadline, but never ahead of its pickup */
        int k = route[stop] = stop;
        while (k > 1 && route[k - 1] != nodes[stop].pickup
               && nodes[route[k - 1]].latest > nodes[stop].latest) k--;
        move(route, stop, k);
    }
    Score current = drive(route);
    for (long long tries = 0, round = 500LL * n; tries % 64 || now() < end; tries++) {
        if (current.excess == 0 && current.cost < best - NOISE) {
            best = current.cost;
            printf("Route #1:");
            for (int k = 1; k < n; k++) printf(" %d", route[k]);
            printf("\n");
            fflush(stdout); /* or the route would wait in a buffer */
        }
        /* Within a round, ever less worsening is accepted and excess weighs ever more. */
        double cooled = (double)(tries % round) / round, weight = 1 + 100 * cooled * cooled;
        double allowed = 2 * typical_drive * (1 - cooled) * rand() / RAND_MAX * rand() / RAND_MAX;
        int from = 1 + rand() % (n - 1), to = target(route, from);
        move(route, from, to);
        Score next = drive(route);
        if (next.cost - current.cost + weight * (next.excess - current.excess) <= allowed)
            current = next;
        else move(route, to, from);
    }
    return 0;
}
