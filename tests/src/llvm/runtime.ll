; Runs @program, and then prints the operations that @tick was told of.

@ticks = global i64 0
@integer = constant [5 x i8] c"%lld\00"

declare i32 @scanf(ptr, ...)

define i64 @input() {
  %slot = alloca i64
  call i32 (ptr, ...) @scanf(ptr @integer, ptr %slot)
  %value = load i64, ptr %slot
  ret i64 %value
}

define void @tick(i64 %operations) {
  %old = load i64, ptr @ticks
  %new = add i64 %old, %operations
  store i64 %new, ptr @ticks
  ret void
}

define void @tick_cells(i64 %bytes, i64 %each) {
  %cells = udiv i64 %bytes, 8
  %operations = mul i64 %cells, %each
  call void @tick(i64 %operations)
  ret void
}

define i32 @main() {
  call void @program()
  %total = load i64, ptr @ticks
  call void (ptr, ...) @printf(ptr @integer, i64 %total)
  ret i32 0
}
