#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int64_t stack[STACK_SIZE];
int64_t variable[VARIABLES];
long line;

void stop(const char *message, long column) {
    fflush(stdout);
    fprintf(stderr, "%s:%ld:%ld: %s\n", SOURCE, line, column, message);
    exit(1);
}

// Signed overflow is undefined in C, so each operator looks before it acts.

int64_t add(int64_t a, int64_t b, long column) {
    if (b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b) stop("overflow", column);
    return a + b;
}

int64_t subtract(int64_t a, int64_t b, long column) {
    if (b > 0 ? a < INT64_MIN + b : a > INT64_MAX + b) stop("overflow", column);
    return a - b;
}

int64_t negate(int64_t a, long column) {
    return subtract(0, a, column);
}

int64_t multiply(int64_t a, int64_t b, long column) {
    if (a == 0 || b == 0) return 0;
    if (a > 0 ? (b > 0 ? a > INT64_MAX / b : b < INT64_MIN / a)
              : (b > 0 ? a < INT64_MIN / b : a < INT64_MAX / b))
        stop("overflow", column);
    return a * b;
}

int64_t divide(int64_t a, int64_t b, long column) {
    if (b == 0) stop("division by zero", column);
    return b == -1 ? negate(a, column) : a / b;
}

int64_t modulo(int64_t a, int64_t b, long column) {
    if (b == 0) stop("division by zero", column);
    return b == -1 ? 0 : a % b;
}

int64_t power(int64_t base, int64_t exponent, long column) {
    int64_t result = 1;
    if (exponent < 0) stop("negative exponent", column);
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result = multiply(result, base, column);
        if (exponent > 1) base = multiply(base, base, column);
    }
    return result;
}

void print(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int finish(void) {
    if (fflush(stdout) == 0 && !ferror(stdout)) return 0;
    fputs("cannot write to standard output\n", stderr);
    return 2;
}
