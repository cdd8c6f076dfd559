// The little of Microsoft's foundation classes that Modgen models use, besides CString: text files and message boxes.
#pragma once
#include <atlstr.h>
#include <bits/file.h>
#include <tchar.h>

inline int AfxMessageBox(const char *text, unsigned = 0) { return printf("%s\n", text), 1; }

struct CFile {
    static constexpr unsigned modeRead = 0, modeWrite = 1, modeReadWrite = 2, modeCreate = 0x1000, modeNoTruncate = 0x2000;
    static constexpr unsigned shareExclusive = 0x10, shareDenyWrite = 0x20, shareDenyRead = 0x30, shareDenyNone = 0x40;
    static constexpr unsigned typeText = 0x4000, typeBinary = 0x8000;
    static constexpr unsigned begin = 0, current = 1, end = 2;
};

struct CStdioFile : CFile {
    FILE *m_pStream = nullptr;

    CStdioFile() {}
    CStdioFile(const CStdioFile &) = delete;
    CStdioFile(const char *path, unsigned flags) {
        if (!Open(path, flags))
            __native_fail(__print_new("cannot open '%s'", path));
    }
    ~CStdioFile() { Close(); }

    int Open(const char *path, unsigned flags, void * = nullptr) {
        Close();
        if (flags & modeCreate)
            m_pStream = fopen(path, flags & modeNoTruncate ? "a+" : flags & modeReadWrite ? "w+" : "w");
        else
            m_pStream = fopen(path, flags & (modeWrite | modeReadWrite) ? "r+" : flags & typeBinary ? "rb" : "r");
        return m_pStream != nullptr;
    }

    void Close() {
        if (m_pStream)
            fclose(m_pStream);
        m_pStream = nullptr;
    }

    void Flush() { fflush(__stream()); }
    void WriteString(const char *text) { fputs(text, __stream()); }
    char *ReadString(char *buffer, unsigned size) { return fgets(buffer, size, __stream()); }
    long GetPosition() { return ftell(__stream()); }
    long Seek(long offset, unsigned origin) { return fseek(__stream(), offset, origin), GetPosition(); }
    long SeekToEnd() { return Seek(0, end); }
    void SeekToBegin() { Seek(0, begin); }

    // Without its line end.
    int ReadString(CString &line) {
        char part[256];
        line.clear();
        while (ReadString(part, sizeof part) && !line.append(part).ends_with('\n')) {
        }
        bool found = !line.empty();
        if (line.ends_with('\n'))
            line.pop_back();
        return found;
    }

    FILE *__stream() { return m_pStream ? m_pStream : (__native_fail("the file is not open"), m_pStream); }
};
