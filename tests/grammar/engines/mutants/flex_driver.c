/* Reads texts, each a line of hexadecimal digits, and prints a line of tokens for each. The argument is the
   number of a mode, or -1 to start as the scanner does. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { IF = 300, WHILE, LET, NAME, CALL, NUMBER, LONG, REAL, STRING, AT_MOST, ARROW, BAD };
enum { HOST = 320, PORT, ADDRESS, SCALED, AND };
#ifndef OWN_NET
enum { NET = 340 };
#endif
#ifndef OWN_MASK
enum { MASK = 341 };
#endif

static void show(int token, const char *text, int length);
static void stop(int signal) { printf("! "); fflush(stdout); _exit(0); }
#define ECHO show(-1, yytext, yyleng)
#define YY_FATAL_ERROR(message) stop(0)
#include "lex.yy.c"

static const char *start;
static int size, shown;

/* A token's place is known only while its text lies in the buffer. */
static void show(int token, const char *text, int length) {
    printf("%d:%d:", token, text >= start && text <= start + size ? (int)(text - start) : -1);
    for (int at = 0; at < length && text[at]; at++) printf("%02x", text[at] & 255);
    printf(" ");
    if (++shown > 100) stop(0);
}

static void scan(const char *text, int mode) {
#ifdef YY_TYPEDEF_YY_SCANNER_T
    yyscan_t scanner;
    yylex_init(&scanner);
    struct yyguts_t *yyg = scanner;
    start = yy_scan_bytes(text, size, scanner)->yy_ch_buf;
    if (mode >= 0) BEGIN(mode);
    for (int token; (token = yylex(scanner));) show(token, yyget_text(scanner), yyget_leng(scanner));
#else
    start = yy_scan_bytes(text, size)->yy_ch_buf;
    /* A witness that starts in a given mode starts after YY_USER_INIT. */
    yy_init = mode >= 0;
    if (mode >= 0) BEGIN(mode);
    for (int token; (token = yylex());) show(token, yytext, yyleng);
#endif
}

int main(int count, char **arguments) {
    static char line[4096], text[2048];
    while (fgets(line, sizeof line, stdin)) {
        for (size = 0; sscanf(line + 2 * size, "%2hhx", text + size) == 1;) size++;
        /* Each text gets a process of its own, since the scanner's code keeps state and may never end. */
        if (fork() == 0) {
            signal(SIGVTALRM, stop);
            setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 10000}, NULL);
            scan(text, atoi(arguments[1]));
            fflush(stdout);
            _exit(0);
        }
        wait(NULL);
        printf("\n");
        fflush(stdout);
    }
}
