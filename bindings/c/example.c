/* Checks a polynomial over F_{q^2}.   usage: example Q POLYNOMIAL [OPTION VALUE]...
 * The exit status is 0 for yes, 1 for no, 2 for an error and 3 for undecided. */
#include <permpoly.h>
#include <stdio.h>

int main(int count, char **arguments) {
    if (count < 3) return fputs("usage: example Q POLYNOMIAL [OPTION VALUE]...\n", stderr), 2;
    PermpolyField *field = NULL;
    PermpolyPolynomial *polynomial = NULL;
    PermpolyChecker *checker = NULL;
    PermpolyVerdict *verdict = NULL;

    PermpolyStatus status = permpoly_field_new(arguments[1], true, NULL, &field);
    if (!status) status = permpoly_polynomial_new(field, arguments[2], &polynomial);
    if (!status) status = permpoly_checker_new(&checker);
    for (int i = 3; !status && i < count; i += 2) status = permpoly_checker_set(checker, arguments[i], arguments[i + 1]);
    if (!status) status = permpoly_check(checker, polynomial, &verdict);

    const PermpolyAnswer answer = permpoly_verdict_answer(verdict);
    if (*permpoly_polynomial_warnings(polynomial)) fprintf(stderr, "warning: %s\n", permpoly_polynomial_warnings(polynomial));
    if (status) fprintf(stderr, "error: %s\n", permpoly_last_error());
    else puts(permpoly_verdict_json(verdict));
    if (permpoly_verdict_witness(verdict, 0))
        printf("f(%s) = f(%s)\n", permpoly_verdict_witness(verdict, 0), permpoly_verdict_witness(verdict, 1));

    permpoly_verdict_free(verdict);
    permpoly_checker_free(checker);
    permpoly_polynomial_free(polynomial);
    permpoly_field_free(field);
    return status ? 2 : answer == PERMPOLY_ANSWER_YES ? 0 : answer == PERMPOLY_ANSWER_NO ? 1 : 3;
}
