/* The outcome of an operation: success, or an error class of clause 7.2. */
#ifndef STATUS_H
#define STATUS_H

typedef enum {
    OK,
    ERROR_ENCODING,
    ERROR_SHAPE,
    ERROR_MATRIX,
    ERROR_PRESET,
    ERROR_LENGTH,
    ERROR_PARAMETER,
    ERROR_RADIUS,
    ERROR_LIMIT,    /* also when memory runs out */
    ERROR_NOT_FOUND /* G.5 */
} Status;

#endif
