# In the kernel's sum, the upper bound alone is rounded downward.
s/^INLINE span s_add(/INLINE span s_add(span x, span y) { return (span){x.neg_lo + y.neg_lo, -(-x.hi - y.hi)}; }\nINLINE span unused_sum(/
