#pragma once

#include "Async/Future.h"

enum class EAsyncExecution { Thread };

template <class Work> TFuture<void> Async(EAsyncExecution, Work work) { return {std::async(std::launch::async, work)}; }
