#include <cstdio>
#include <vector>

int main() {
    auto next = [] {
        int number = 0, c;
        while ((c = getchar_unlocked()) < '0') {}
        for (; c >= '0'; c = getchar_unlocked()) number = number * 10 + (c - '0');
        return number;
    };
    int A = next(), B = next(), T = next();
    std::vector<int> X(A), Y(B), W(T), S(T);
    for (int& limit : X) limit = next();
    for (int& limit : Y) limit = next();
    for (int toy = 0; toy < T; toy++) W[toy] = next(), S[toy] = next();
    printf("%d\n", putaway(A, B, T, X.data(), Y.data(), W.data(), S.data()));
}
