// The best run that ends here either goes on from the last, or begins here.
#include <algorithm>
#include <iostream>

int main() {
    int count;
    std::cin >> count;
    long long best = -2e18, ending_here = 0;
    while (count--) {
        long long value;
        std::cin >> value;
        ending_here = std::max(ending_here, 0LL) + value;
        best = std::max(best, ending_here);
    }
    std::cout << best << '\n';
}
