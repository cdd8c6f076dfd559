// Années
#define YEARS( halves ) \
    ( 0.5 * ( halves ) )
