# Writes the files that it is given as the table that stdlib/native/embedded.h declares.
BEGIN {
    print "#include \"stdlib/native/embedded.h\""
    print "const StdlibFile stdlib_files[] = {"
}

FNR == 1 {
    if (count++)
        print "},"
    path = FILENAME
    sub(/^stdlib\//, "", path)
    print "{\"" path "\","
}

{
    line = $0
    gsub(/\\/, "&&", line)
    gsub(/["?]/, "\\\\&", line) # a question mark could start a trigraph
    print "\"" line "\\n\""
}

END {
    print "}};"
    print "const size_t stdlib_file_count = " count ";"
}
