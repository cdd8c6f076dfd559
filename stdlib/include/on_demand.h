// The headers that a model sees without including them, as it does when OpenM++ or Modgen builds it. To keep compiles
// short, each is loaded only when the model needs one of the names listed for it:
//
//   on_mention   wherever the name stands, except after . or ->
//   on_use       after std::, or before ( or <, as these names are common ones for a model's own variables
#pragma once

#pragma on_use "array" array
#pragma on_mention "atlstr.h" CString
#pragma on_mention "bits/file.h" FILE fopen fclose vfprintf fwrite fread fgets fscanf fprintf fputs fputc putc fgetc \
    getc ungetc fseek ftell fflush feof ferror clearerr rewind remove rename errno_t fopen_s fprintf_s fscanf_s \
    SEEK_SET SEEK_CUR SEEK_END BUFSIZ FILENAME_MAX stdout stderr
#pragma on_mention "bits/math.h" acos acosf acosh acoshf asin asinf asinh asinhf atan atanf atanh atanhf cbrt cbrtf \
    cos cosf cosh coshf erf erff erfc erfcf exp2 exp2f expm1 expm1f lgamma lgammaf log10 log10f log1p log1pf log2 \
    log2f logb logbf nearbyint nearbyintf rint rintf sin sinf sinh sinhf tan tanf tanh tanhf tgamma tgammaf atan2 \
    atan2f copysign copysignf fdim fdimf fmax fmaxf fmin fminf hypot hypotf nextafter nextafterf remainder remainderf \
    ldexp scalbn lrint llrint signbit isnormal fma frexp modf _isnan _finite
#pragma on_use "bits/math.h" nan nanf
#pragma on_use "bits/function.h" function
#pragma on_use "bits/modify.h" iter_swap copy copy_n copy_if copy_backward fill fill_n generate transform replace \
    replace_if remove_if remove erase_if erase unique reverse rotate partition next_permutation set_union \
    set_intersection set_difference set_symmetric_difference merge
#pragma on_use "bits/search.h" for_each find find_if find_if_not all_of any_of none_of count count_if equal \
    adjacent_find min_element max_element minmax_element minmax is_sorted lower_bound upper_bound equal_range \
    binary_search
#pragma on_use "bits/sort.h" push_heap pop_heap make_heap sort_heap partial_sort sort nth_element stable_sort
#pragma on_mention "cctype" isdigit islower isupper isalpha isalnum isxdigit isblank isspace iscntrl isprint isgraph \
    ispunct tolower toupper
#pragma on_mention "climits" CHAR_BIT CHAR_MIN CHAR_MAX SCHAR_MIN SCHAR_MAX UCHAR_MAX SHRT_MIN SHRT_MAX USHRT_MAX \
    INT_MIN INT_MAX UINT_MAX LONG_MIN LONG_MAX ULONG_MAX LLONG_MIN LLONG_MAX ULLONG_MAX
#pragma on_mention "cstdint" int8_t int_least8_t int_fast8_t int16_t int_least16_t int32_t int_least32_t int64_t \
    int_least64_t int_fast16_t int_fast32_t int_fast64_t intmax_t intptr_t uint8_t uint_least8_t uint_fast8_t uint16_t \
    uint_least16_t uint32_t uint_least32_t uint64_t uint_least64_t uint_fast16_t uint_fast32_t uint_fast64_t uintmax_t \
    uintptr_t INT8_MIN INT8_MAX UINT8_MAX INT16_MIN INT16_MAX UINT16_MAX INT32_MIN INT32_MAX UINT32_MAX INT64_MIN \
    INT64_MAX UINT64_MAX SIZE_MAX INT64_C UINT64_C
#pragma on_mention "cstring" memmove memcpy memset memcmp memchr strlen strnlen strcmp strncmp strcasecmp strcpy \
    strcat strdup strncpy strncat strchr strrchr strstr strspn strcspn strpbrk strtok_r strtok _stricmp strtok_s \
    strcpy_s strcat_s
#pragma on_use "deque" deque
#pragma on_mention "filesystem" filesystem
#pragma on_use "forward_list" forward_list
#pragma on_mention "fstream" ifstream ofstream fstream
#pragma on_use "functional" less greater less_equal greater_equal equal_to not_equal_to plus minus multiplies divides
#pragma on_use "iomanip" setw setprecision setfill setiosflags resetiosflags
#pragma on_mention "ios" streamsize streampos streamoff ios_base ios istream ostream iostream endl
#pragma on_use "ios" getline ends flush ws left right internal dec hex oct fixed scientific boolalpha noboolalpha \
    showbase noshowbase showpoint noshowpoint showpos noshowpos skipws noskipws uppercase nouppercase defaultfloat
#pragma on_mention "iostream" cout cerr clog
#pragma on_use "iterator" distance next prev advance begin end size back_insert_iterator front_insert_iterator \
    back_inserter front_inserter inserter
#pragma on_mention "libopenm/common/xz_crc64.h" xz_crc64
#pragma on_use "list" list
#pragma on_use "map" map multimap
#pragma on_mention "memory" nullptr_t
#pragma on_use "memory" unique_ptr shared_ptr make_unique make_shared
#pragma on_mention "model/random_state.h" random_state serialize_random_state deserialize_random_state
#pragma on_use "numbers" numbers
#pragma on_use "numeric" accumulate inner_product partial_sum adjacent_difference iota gcd lcm
#pragma on_mention "omc/run_options.h" IRunOptions openm
#pragma on_use "queue" queue priority_queue
#pragma on_use "set" set multiset
#pragma on_mention "sstream" stringstream istringstream ostringstream
#pragma on_use "stack" stack
#pragma on_mention "string" string
#pragma on_use "string" to_string stoi stol stoll stoul stoull stof stod
#pragma on_use "tuple" tuple make_tuple tie get ignore
#pragma on_use "unordered_map" unordered_map
#pragma on_use "unordered_set" unordered_set
#pragma on_use "vector" vector

#ifdef MODGEN
#pragma on_mention "atlstr.h" CStringA CStringW
#pragma on_mention "afx.h" AfxMessageBox CFile CStdioFile
#pragma on_mention "tchar.h" TCHAR _TCHAR LPTSTR LPSTR LPCTSTR LPCSTR _T _TEXT _tprintf _stprintf _stprintf_s \
    _sntprintf _snprintf _ftprintf _ftprintf_s _stscanf _stscanf_s _ftscanf _ftscanf_s _tfopen _tfopen_s _fgetts \
    _fputts _tcslen _tcscmp _tcsicmp _tcsncmp _tcscpy _tcscpy_s _tcscat _tcscat_s _tcschr _tcsstr _tcstok _tcstok_s \
    _tcstod _tcstol _ttoi _tstoi _ttol _tstol _ttof _tstof
#endif
