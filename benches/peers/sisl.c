/* Times SISL on one pair of NURBS surfaces. It is a program of its own because SISL is under the AGPL.
 *
 * Standard input: the seconds allowed and the tolerance; then for each surface both degrees, both counts, whether it
 * is rational, both knot vectors, and the control points with u running fastest, as (wx, wy, wz, w) if rational.
 * Prints {"seconds": least time, "shapes": [curves and points]}, or ends by SIGALRM. */
#include <sisl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { RUNS = 5, WITH_PARAMETER_CURVES = 2 };
static const double ENOUGH_SECONDS = 0.5;

static double number(void) {
    double value;
    if (scanf("%lf", &value) != 1) exit(2);
    return value;
}

static double *numbers(int count) {
    double *values = malloc(count * sizeof *values);
    for (int i = 0; i < count; i++) values[i] = number();
    return values;
}

static SISLSurf *surface(void) {
    int u_order = number() + 1, v_order = number() + 1, u_count = number(), v_count = number(), rational = number();
    double *u_knots = numbers(u_count + u_order), *v_knots = numbers(v_count + v_order);
    double *points = numbers(u_count * v_count * (3 + rational));
    return newSurf(u_count, v_count, u_order, v_order, u_knots, v_knots, points, 1 + rational, 3, 1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void print_list(const double *values, int count, int stride) {
    for (int i = 0; i < count; i++) printf("%c%.17g", i ? ',' : '[', values[i * stride]);
    printf("]");
}

static void print_curve(const SISLCurve *curve) {
    printf("{\"type\":\"nurbs_curve\",\"degree\":%d,\"knots\":", curve->ik - 1);
    print_list(curve->et, curve->in + curve->ik, 1);
    if (curve->ikind % 2 == 0) {
        printf(",\"weights\":");
        print_list(curve->rcoef + 3, curve->in, 4);
    }
    printf(",\"control_points\":");
    for (int i = 0; i < curve->in; i++) {
        putchar(i ? ',' : '[');
        print_list(curve->ecoef + 3 * i, 3, 1);
    }
    printf("]}");
}

int main(void) {
    struct rlimit memory = {2ul << 30, 2ul << 30};
    setrlimit(RLIMIT_AS, &memory);
    unsigned allowed = number();
    double tolerance = number(), least = 1e300, spent = 0, *on_a, *on_b;
    SISLSurf *a = surface(), *b = surface();
    SISLIntcurve **curves;
    int point_count, curve_count, status;
    for (int run = 0; run < RUNS && spent < ENOUGH_SECONDS; run++) {
        /* Surfaces cache their boxes, so each run starts from copies. */
        SISLSurf *first = copySurface(a), *second = copySurface(b);
        on_a = on_b = NULL;
        curves = NULL;
        alarm(allowed);
        double start = now();
        s1859(first, second, 0.0, tolerance, &point_count, &on_a, &on_b, &curve_count, &curves, &status);
        for (int i = 0; status >= 0 && i < curve_count; i++)
            s1310(first, second, curves[i], tolerance, 0.0, WITH_PARAMETER_CURVES, 0, &status);
        if (status < 0) return 1;
        double seconds = now() - start;
        spent += seconds;
        if (seconds < least) least = seconds;
    }
    printf("{\"seconds\":%.9g,\"shapes\":[", least);
    int printed = 0;
    for (int i = 0; i < curve_count; i++) {
        if (!curves[i]->pgeom) continue;
        if (printed++) putchar(',');
        print_curve(curves[i]->pgeom);
    }
    for (int i = 0; i < point_count; i++) {
        double position[3];
        int u_span = 0, v_span = 0;
        s1424(a, 0, 0, on_a + 2 * i, &u_span, &v_span, position, &status);
        printf("%s{\"type\":\"point\",\"position\":", printed++ ? "," : "");
        print_list(position, 3, 1);
        putchar('}');
    }
    puts("]}");
    return 0;
}
