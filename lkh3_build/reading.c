/* Our version of LKH's line reader. This copy of LKH takes coordinates from memory and all other sections from a file,
 * so it could read no problem that has both. Here all comes from one stream. */
#include "adapter.h"

static FILE *given; /* until LKH first asks for a line of it */

void read_problem_text(const char *text)
{
    if (!(given = fmemopen((void *)text, strlen(text), "r")))
        eprintf("out of memory");
    ProblemFileName = NULL;
    ReadProblem();
}

/* A line may end with a carriage return, a line feed, or both. Without a file it is one of the problem's text. */
char *ReadLine(FILE *file)
{
    static char *line;
    static size_t room;
    if (!file && !(file = ProblemFile = given))
        eprintf("the parameters must be in a file");
    size_t length = 0;
    int letter;
    do {
        if (length + 1 >= room && !(line = realloc(line, room = 2 * room + 80)))
            eprintf("out of memory");
        letter = fgetc(file);
        line[length++] = (char)letter;
    } while (letter != EOF && letter != '\n' && letter != '\r');
    line[length - 1] = '\0';
    if (letter == '\r' && (letter = fgetc(file)) != '\n')
        ungetc(letter, file);
    free(LastLine); /* which LKH shows with an error */
    LastLine = strdup(line);
    return letter == EOF && length == 1 ? NULL : line;
}

double ReadNumber(void)
{
    double number;
    if (fscanf(ProblemFile, "%lf", &number) != 1)
        eprintf("NODE_COORD_SECTION: a number is missing");
    return number;
}

int ReadNumberInt(void) { return (int)fmax(fmin(ReadNumber(), INT_MAX), -1); }
