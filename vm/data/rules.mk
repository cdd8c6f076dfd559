# Scenarios of Modgen are XML, and results can go to a database. libxlsxwriter is loaded on demand: see xlsx.h.
LDLIBS += -lexpat -lsqlite3
