/* truckdrone-lkh NAME.par: LKH-3 with our penalties. */
#include <unistd.h>

#include "adapter.h"

/* A .par file's names are looked up beside it first, so that a folder of solver files can be moved and run from
 * anywhere. Failing that they count from the working folder, as in LKH. */
static void enter_folder_of(char *parameter_file)
{
    char *slash = strrchr(parameter_file, '/');
    if (!slash || ProblemFileName[0] == '/')
        return;
    slash[1] = '\0';
    char *beside = malloc(strlen(parameter_file) + strlen(ProblemFileName) + 1);
    sprintf(beside, "%s%s", parameter_file, ProblemFileName);
    if (!access(beside, R_OK) && chdir(parameter_file))
        eprintf("%s: cannot be entered", parameter_file);
    free(beside);
}

int main(int argc, char **argv)
{
    if (argc != 2 && argc != 4) {
        fputs("usage: truckdrone-lkh NAME.par [PENALTY.so SECONDS_A_CALL]\n", stderr);
        return 2;
    }
    stop_on_signals();
    StartTime = wall_clock();
    ParameterFileName = argv[1];
    ReadParameters();
    enter_folder_of(argv[1]);
    MaxMatrixDimension = 20000;
    MergeWithTour = MergeWithTourIPT;

    char *text = read_text(ProblemFileName);
    if (strstr(text, "\ntruckdrone:")) {
        Model *model = open_model(text);
        if (*td_error(model))
            eprintf("%s: %s", ProblemFileName, td_error(model));
        /* Only the command line can name code to load. */
        const char *failure = argc == 4 ? td_attach_library(model, argv[2], atof(argv[3])) : NULL;
        if (failure)
            eprintf("the penalty cannot be used: %s", failure);
        if (model->code && argc != 4)
            eprintf("%s: this was generated for a --penalty; name it again", ProblemFileName);
        search_drone_problem(model, read_start_tour(model));
        td_close(model);
    } else {
        ReadProblem();
        search_plain_problem();
    }
    free(text);
    return 0;
}
