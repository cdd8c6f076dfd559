// Microsoft's generic text, which Modgen models use. A character is always a char of UTF-8.
#pragma once
#include <cstdlib>
#include <cstring>

typedef char TCHAR, _TCHAR;
typedef char *LPTSTR, *LPSTR;
typedef const char *LPCTSTR, *LPCSTR;

#define _T(text) text
#define _TEXT(text) text
#define _tprintf printf
#define _stprintf sprintf
#define _stprintf_s sprintf_s
#define _sntprintf snprintf
#define _snprintf snprintf
#define _ftprintf fprintf
#define _ftprintf_s fprintf_s
#define _stscanf sscanf
#define _stscanf_s sscanf_s
#define _ftscanf fscanf
#define _ftscanf_s fscanf_s
#define _tfopen fopen
#define _tfopen_s fopen_s
#define _fgetts fgets
#define _fputts fputs
#define _tcslen strlen
#define _tcscmp strcmp
#define _tcsicmp strcasecmp
#define _tcsncmp strncmp
#define _tcscpy strcpy
#define _tcscpy_s strcpy_s
#define _tcscat strcat
#define _tcscat_s strcat_s
#define _tcschr strchr
#define _tcsstr strstr
#define _tcstok strtok
#define _tcstok_s strtok_s
#define _tcstod strtod
#define _tcstol strtol
#define _ttoi atoi
#define _tstoi atoi
#define _ttol atol
#define _tstol atol
#define _ttof atof
#define _tstof atof
