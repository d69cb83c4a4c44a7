// expect: AC WA
// That line gives the verdict of each subtask. The sums here have only 32 bits.
#include <algorithm>
#include <iostream>

int main() {
    int count;
    std::cin >> count;
    int best = -2e9, ending_here = 0;
    while (count--) {
        long long value;
        std::cin >> value;
        ending_here = static_cast<int>(std::max(ending_here, 0) + value);
        best = std::max(best, ending_here);
    }
    std::cout << best << '\n';
}
