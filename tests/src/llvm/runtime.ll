; Runs @program, and then prints how often it called @tick.

@ticks = global i64 0
@integer = constant [5 x i8] c"%lld\00"

declare i32 @scanf(ptr, ...)

define i64 @input() {
  %slot = alloca i64
  call i32 (ptr, ...) @scanf(ptr @integer, ptr %slot)
  %value = load i64, ptr %slot
  ret i64 %value
}

define void @tick() {
  %old = load i64, ptr @ticks
  %new = add i64 %old, 1
  store i64 %new, ptr @ticks
  ret void
}

define i32 @main() {
  call void @program()
  %total = load i64, ptr @ticks
  call void (ptr, ...) @printf(ptr @integer, i64 %total)
  ret i32 0
}
