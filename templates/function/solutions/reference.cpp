// The best run that ends here either goes on from the last, or begins here.
#include <algorithm>

#include "maxsum.h"

long long max_sum(std::vector<int> values) {
    long long best = values[0], ending_here = 0;
    for (int value : values) {
        ending_here = std::max(ending_here, 0LL) + value;
        best = std::max(best, ending_here);
    }
    return best;
}
