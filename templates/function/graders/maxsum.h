#pragma once
#include <vector>

long long max_sum(std::vector<int> values);
