// A step is one of these and a number: a line, a value, a variable or a column.
enum { END, LINE, NUMBER, LOAD, STORE, PRINT, NEGATE, ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, POWER };

void run(const int64_t *step) {
    static int64_t (*const infix[])(int64_t, int64_t, long) = {
        add, subtract, multiply, divide, modulo, power
    };
    int64_t *top = stack;
    for (; step[0] != END; step += 2) {
        switch (step[0]) {
        case LINE: line = (long)step[1]; break;
        case NUMBER: *++top = step[1]; break;
        case LOAD: *++top = variable[step[1]]; break;
        case STORE: variable[step[1]] = *top--; break;
        case PRINT: print(*top--); break;
        case NEGATE: *top = negate(*top, (long)step[1]); break;
        default:
            top--;
            *top = infix[step[0] - ADD](top[0], top[1], (long)step[1]);
        }
    }
}
