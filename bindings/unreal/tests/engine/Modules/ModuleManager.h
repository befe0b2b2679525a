#pragma once

struct FDefaultModuleImpl {};

#define IMPLEMENT_MODULE(Class, Name) Class Name##Module;
