/* Python's operations on 64-bit numbers, records and lists. `at` names a line of a kernel. */

#include <math.h>
#include <stdint.h>

_Static_assert(sizeof(void *) == 8, "the kernels need a 64-bit processor");

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

#ifdef CHECKED

#include <setjmp.h>

static _Thread_local jmp_buf way_out;
static _Thread_local const char **fault;

__attribute__((noreturn, noinline, cold)) static void fail(const char *message) {
    *fault = message;
    longjmp(way_out, 1);
}

#define ENTER(report) fault = report; if (setjmp(way_out)) return 0
#define REQUIRE(holds, at, what) ((holds) ? (void)0 : fail(at ": " what))
#define EXACTLY(name, sign, a, b, at) ({ \
    int64_t exact; \
    REQUIRE(!__builtin_##name##_overflow(a, b, &exact), at, "overflow"); \
    exact; })

#else

#define ENTER(report)
#define REQUIRE(holds, at, what) ((void)0)
#define EXACTLY(name, sign, a, b, at) (a sign b)

#endif

/* Each kind of slot is a struct of its own, so the compiler knows that no two overlap. */
typedef struct { int64_t value; } length;

#define LENGTH(items) (((length *)items)[-1].value)
#define CHECK_INDEX(items, index, at) \
    REQUIRE(0 <= index && index < LENGTH(items), at, "index out of range")
#define CHECK_SET(record, at) REQUIRE(record, at, "record not set")

#define NONZERO(b, at) REQUIRE(b != 0, at, "division by zero")
#define SHIFTS(b, at) REQUIRE(0 <= b && b < 63, at, "shift out of range")
#define ROUNDS_UP(a, b) (a % b != 0 && (a ^ b) < 0)

#define int_Add(a, b, at) EXACTLY(add, +, a, b, at)
#define int_Sub(a, b, at) EXACTLY(sub, -, a, b, at)
#define int_Mult(a, b, at) EXACTLY(mul, *, a, b, at)
#define int_FloorDiv(a, b, at) (NONZERO(b, at), \
    REQUIRE(a != INT64_MIN || b != -1, at, "overflow"), a / b - ROUNDS_UP(a, b))
#define int_Mod(a, b, at) (NONZERO(b, at), a % b + (ROUNDS_UP(a, b) ? b : 0))
#define int_LShift(a, b, at) (SHIFTS(b, at), int_Mult(a, ((int64_t)1 << b), at))
#define int_RShift(a, b, at) (SHIFTS(b, at), a >> b)
#define int_BitAnd(a, b, at) (a & b)
#define int_BitOr(a, b, at) (a | b)
#define int_BitXor(a, b, at) (a ^ b)
#define int_abs(a, at) (a < 0 ? int_Sub(0, a, at) : a)

#define float_Add(a, b, at) (a + b)
#define float_Sub(a, b, at) (a - b)
#define float_Mult(a, b, at) (a * b)
#define float_Div(a, b, at) (NONZERO(b, at), a / b)
#define float_Pow(a, b, at) (REQUIRE(isfinite(pow(a, b)), at, "power out of range"), pow(a, b))
#define float_abs(a, at) fabs(a)
#define float_int(a, at) (REQUIRE(fabs(a) < 0x1p63, at, "overflow"), (int64_t)a)
#define float_exp(a, at) (REQUIRE(a < 709, at, "overflow"), exp(a))
#define float_log(a, at) (REQUIRE(a > 0, at, "logarithm out of range"), log(a))
#define float_sqrt(a, at) (REQUIRE(a >= 0, at, "root out of range"), sqrt(a))
