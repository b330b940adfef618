search = fun(limit) {
    step = 2;
    i = 0;
    while (i < limit) {
        if (matches(i)) {
            return i;
        }
        i = i + step;
    }
    return step - 3;
};
