const int years = 8;
