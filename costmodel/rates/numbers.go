package rates

import "slices"

// divisors returns those of n, ascending.
func divisors(n int) []int {
	list := []int{1}
	for _, p := range primeFactors(n) {
		coprime := len(list)
		for power := p; n%power == 0; power *= p {
			for _, d := range list[:coprime] {
				list = append(list, d*power)
			}
		}
	}
	slices.Sort(list)
	return list
}

// primeFactors returns the distinct primes that divide n, ascending.
func primeFactors(n int) (primes []int) {
	for p := 2; p*p <= n; p++ {
		if n%p == 0 {
			primes = append(primes, p)
			for n%p == 0 {
				n /= p
			}
		}
	}
	if n > 1 {
		primes = append(primes, n)
	}
	return primes
}

// totient counts the numbers from 1 to n that are coprime to n.
func totient(n int) int {
	for _, p := range primeFactors(n) {
		n = n / p * (p - 1)
	}
	return n
}

// roundNumbers returns, ascending and up to limit, every number up to all, and beyond that those
// with no prime factor above 7. Every divisor of a listed number is listed.
func roundNumbers(limit, all int) []int {
	list := []int{1}
	for _, p := range []int{2, 3, 5, 7} {
		for i := 0; i < len(list); i++ {
			if list[i]*p <= limit {
				list = append(list, list[i]*p)
			}
		}
	}
	for n := 1; n <= min(limit, all); n++ {
		list = append(list, n)
	}
	slices.Sort(list)
	return slices.Compact(list)
}
