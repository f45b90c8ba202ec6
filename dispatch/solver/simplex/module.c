/* The Python module `_simplex`. Its one function works on the caller's arrays, without the interpreter's lock. */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <string.h>

#include "simplex.h"

enum { START, INDEX, VALUE, COST, LOWER, UPPER, STATUS, PRIMAL, REDUCED, ARRAYS };
/* Of rows, of columns and of entries. All sizes that follow from these fit an int. */
enum { LARGEST = 10000000 };

static Py_ssize_t length_of(const Py_buffer *array) { return array->len / array->itemsize; }

static bool has_its_type(const Py_buffer *array, int which) {
    if (which == STATUS) return strcmp(array->format, "b") == 0;
    if (which != START && which != INDEX) return strcmp(array->format, "d") == 0;
    return array->itemsize == sizeof(int) && (strcmp(array->format, "i") == 0 || strcmp(array->format, "l") == 0);
}

static bool fit_together(const Py_buffer *arrays) {
    for (int which = 0; which < ARRAYS; which++) {
        if (!has_its_type(&arrays[which], which)) return false;
    }
    Py_ssize_t rows = length_of(&arrays[START]) - 1;
    Py_ssize_t columns = length_of(&arrays[COST]);
    Py_ssize_t entries = length_of(&arrays[INDEX]);
    if (rows < 0 || rows > LARGEST || columns > LARGEST || entries > LARGEST) return false;
    for (int which = LOWER; which < ARRAYS; which++) {
        if (length_of(&arrays[which]) != columns + rows) return false;
    }
    const int *start = arrays[START].buf;
    return start[0] == 0 && start[rows] == entries && length_of(&arrays[VALUE]) == entries;
}

static PyObject *solve_arrays(const Py_buffer *arrays, int most_iterations) {
    if (!fit_together(arrays)) {
        PyErr_SetString(PyExc_ValueError, "The arrays of the LP have the wrong types or lengths.");
        return NULL;
    }
    Problem problem = {
        .rows = (int)length_of(&arrays[START]) - 1,
        .columns = (int)length_of(&arrays[COST]),
        .start = arrays[START].buf,
        .index = arrays[INDEX].buf,
        .value = arrays[VALUE].buf,
        .cost = arrays[COST].buf,
        .lower = arrays[LOWER].buf,
        .upper = arrays[UPPER].buf,
    };
    Answer answer = {.status = arrays[STATUS].buf, .primal = arrays[PRIMAL].buf, .reduced = arrays[REDUCED].buf};
    PyThreadState *thread = PyEval_SaveThread();
    Outcome outcome = solve_lp(&problem, most_iterations, &answer);
    PyEval_RestoreThread(thread);
    return Py_BuildValue("idi", (int)outcome, answer.bound, answer.iterations);
}

static PyObject *solve(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *given[ARRAYS];
    int most_iterations;
    if (!PyArg_ParseTuple(arguments, "OOOOOOOOOi", &given[START], &given[INDEX], &given[VALUE], &given[COST],
                          &given[LOWER], &given[UPPER], &given[STATUS], &given[PRIMAL], &given[REDUCED],
                          &most_iterations)) {
        return NULL;
    }
    Py_buffer arrays[ARRAYS];
    int held = 0;
    while (held < ARRAYS) {
        int flags = PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | (held >= STATUS ? PyBUF_WRITABLE : 0);
        if (PyObject_GetBuffer(given[held], &arrays[held], flags) != 0) break;
        held++;
    }
    PyObject *result = held == ARRAYS ? solve_arrays(arrays, most_iterations) : NULL;
    while (held > 0) PyBuffer_Release(&arrays[--held]);
    return result;
}

static PyMethodDef functions[] = {
    {"solve", solve, METH_VARARGS,
     "solve(start, index, value, cost, lower, upper, status, primal, reduced, most_iterations)\n\n"
     "Returns the outcome, the bound and the iterations. simplex.h describes them, and the arrays."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_simplex", .m_methods = functions};

PyMODINIT_FUNC PyInit__simplex(void) { return PyModule_Create(&definition); }
