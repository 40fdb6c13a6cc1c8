/* A DISCON library with the NREL 5 MW's gains. Its parameter file names, in quotes, a further
   file that holds the generator's rated speed (rad/s). */
#include <math.h>
#include <stdio.h>

#define RECORD(number) swap[(number) - 1]

static float rated, integral, filtered, before;

static float limited(float pitch) { return fminf(fmaxf(pitch, 0.0f), 1.5708f); }

void DISCON(float *swap, int *status, const char *parameters, char *root, char *message) {
    if (RECORD(1) == 0) {
        char name[256];
        FILE *file = fopen(parameters, "r");
        if (!file || fscanf(file, " \"%255[^\"]", name) != 1 || !(file = freopen(name, "r", file))
            || fscanf(file, "%f", &rated) != 1) {
            *status = -1;
            return;
        }
        fclose(file);
        integral = RECORD(4);
        filtered = RECORD(20);
    }
    float step = RECORD(2) - before, gain = 1 / (1 + RECORD(4) / 0.11f);
    before = RECORD(2);
    filtered += (RECORD(20) - filtered) * (1 - expf(-1.57f * step));
    integral = limited(integral + gain * 0.000897f * (filtered - rated) * step);
    RECORD(45) = limited(integral + gain * 0.006276f * (filtered - rated));
    RECORD(42) = RECORD(43) = RECORD(44) = RECORD(45);
    RECORD(47) = RECORD(45) > 0.02f ? 43093.55f : fminf(2.332287f * filtered * filtered, 43093.55f);
}
